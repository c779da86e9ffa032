// Whether the data need each thing that a model adds to the paper's.
import { extensionsOf, HEADLINE_QUANTITIES } from '@spicule/model';
import { mean, regressionSlopes, standardDeviation } from '@spicule/numerics';
import { UNCONSTRAINED_SHARE } from '../quote';
import type { PartVerdict } from './comparison-result';
import type { FittedModel } from './fitted-model';

/** Odds of 10 to 1 are strong, on Jeffreys's scale. */
const STRONG_ODDS = 10;
/** Densities are averaged over this many posterior standard deviations to either side. */
const WINDOW = 0.4;

/** The Savage–Dickey ratio: the posterior density where the part is off, over the prior density there. */
export function savageDickey(
  off: number,
  prior: number[],
  values: number[],
  weights: number[],
): Pick<PartVerdict, 'verdict' | 'odds_off'> {
  const sd = standardDeviation(values, weights);
  const isNear = (value: number): number => Number(Math.abs(value - off) < WINDOW * sd);
  // A prior that leaves the off value out has decided the matter, and the data have not.
  const priorShare = mean(prior.map(isNear));
  const odds = priorShare > 0 ? mean(values.map(isNear), weights) / priorShare : 1;
  const verdict =
    odds < 1 / STRONG_ODDS
      ? 'demanded'
      : sd > UNCONSTRAINED_SHARE * standardDeviation(prior)
        ? 'unseen'
        : 'limited';
  return { verdict, odds_off: odds };
}

/** @param moreProbable a part that one of these does without may only stand in for something else */
export function partVerdicts(
  { model, free, posterior, summary, shared, priorDraws }: FittedModel,
  moreProbable: FittedModel[],
): PartVerdict[] {
  const { weights } = posterior;
  const columns = { ...shared.parameters, ...shared.derived };
  const names = HEADLINE_QUANTITIES.filter((name) => name in columns);
  const headlines = weights.map((_, i) => names.map((name) => columns[name][i]));
  const spreads = names.map((name) => standardDeviation(columns[name], weights));
  return Object.entries(extensionsOf(model))
    .filter(([name]) => free.includes(name))
    .map(([name, off]) => {
      const [values, estimate] = [posterior.parameters[name], summary.parameters[name]];
      const slopes = regressionSlopes(
        values.map((value) => [value]),
        headlines,
        weights,
      ).flatMap((row) => [...row]);
      const shift = (j: number): number =>
        spreads[j] > 1e-9 * Math.abs(headlines[0][j]) ? (slopes[j] * (estimate.mean - off)) / spreads[j] : 0;
      const prior = priorDraws.map((draw) => draw[name]);
      const { verdict, odds_off } = savageDickey(off, prior, values, weights);
      const isDispensable = moreProbable.some((other) => !other.free.includes(name));
      return {
        name,
        model: model.name,
        off,
        verdict: verdict === 'demanded' && isDispensable ? 'limited' : verdict,
        odds_off,
        estimate,
        shifts: Object.fromEntries(names.map((quantity, j) => [quantity, shift(j)])),
      };
    });
}

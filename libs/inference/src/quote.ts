// What may be quoted of each quantity: a value, only a limit, or nothing because it is still its prior.
import { extent, mean, quantiles, standardDeviation, type Vector } from '@spicule/numerics';
import type { Posterior, Quote } from './run-result';

/** Of the prior's width. */
export const UNCONSTRAINED_SHARE = 0.75;
/**
 * In posterior standard deviations, from a limit to the nearest 5% of the posterior. A bell curve that is cut 1.6
 * standard deviations from its peak has this gap, so a smaller one does not rule the limit out with 90% confidence.
 */
const EDGE_GAP = 0.35;

/** Whether a posterior is nearly as wide as its prior, and whether it presses on the prior's lower and upper limit. */
export function againstPrior(
  values: Vector,
  weights: Vector,
  prior: { draws: Vector; limits: number[] },
): { loose: boolean; presses: boolean[] } {
  const sd = standardDeviation(values, weights);
  const [ends, ofPrior] = [quantiles(values, [0.05, 0.95], weights), quantiles(prior.draws, [0.05, 0.95])];
  const loose = ends[1] - ends[0] > UNCONSTRAINED_SHARE * (ofPrior[1] - ofPrior[0]);
  return {
    loose,
    presses: ends.map((end, side) => !loose && Math.abs(end - prior.limits[side]) < EDGE_GAP * sd),
  };
}

function skewness(values: number[]): number {
  const [centre, sd] = [mean(values), standardDeviation(values)];
  return Math.abs(mean(values.map((value) => ((value - centre) / sd) ** 3)));
}

/** It is judged as it is or in its logarithm, whichever makes its prior the more even. */
export function kindOf(values: number[], weights: number[], priorDraws: number[]): Quote['kind'] {
  // A flux is 0 where no spicule reaches its height.
  const positive = priorDraws.filter((value) => value > 0);
  const [least] = extent(positive);
  const isLogarithmic = extent(priorDraws)[0] >= 0 && skewness(positive.map(Math.log)) < skewness(priorDraws);
  const to = (value: number): number => (isLogarithmic ? Math.log(Math.max(value, least)) : value);
  const draws = priorDraws.map(to);
  const { loose, presses } = againstPrior(values.map(to), weights, { draws, limits: extent(draws) });
  return loose ? 'prior' : presses[0] ? 'upper-limit' : presses[1] ? 'lower-limit' : 'value';
}

/** A posterior at the end of its prior owes more to that prior than others do, so a limit is given with more to spare. */
const LIMIT_SHARES = { 'upper-limit': 0.99, 'lower-limit': 0.01 };

const isFixed = (values: number[]): boolean => !(standardDeviation(values) > 1e-12 * Math.abs(values[0]));

/** An added part can stand in for other physics, and has shown where there was none at up to 4 standard deviations. */
const DETECTION_SD = 5;

/**
 * For each quantity that the prior has, and leaves free.
 * @param offValues of the parts that the model adds. One that can only rise from there is a limit until it is detected.
 */
export function quotesOf(
  { weights, parameters, derived }: Posterior,
  prior: Posterior,
  offValues: Record<string, number> = {},
): Record<string, Quote> {
  const columns = { ...parameters, ...derived };
  const judge = (name: string, draws: number[]): Quote => {
    const [values, off] = [columns[name], offValues[name]];
    const [least, most] = extent(draws);
    const risesFromOff = off <= least && least - off < (most - least) / 100;
    const isUndetected =
      risesFromOff && mean(values, weights) - off < DETECTION_SD * standardDeviation(values, weights);
    const found = kindOf(values, weights, draws);
    const kind = found === 'value' && isUndetected ? 'upper-limit' : found;
    return kind === 'value' || kind === 'prior'
      ? { kind }
      : { kind, limit: quantiles(values, [LIMIT_SHARES[kind]], weights)[0] };
  };
  return Object.fromEntries(
    Object.entries({ ...prior.parameters, ...prior.derived })
      .filter(([name, draws]) => name in columns && !isFixed(draws))
      .map(([name, draws]) => [name, judge(name, draws)]),
  );
}

export const NOT_MEASURED = 'not measured';

/** What stands in place of an interval that the data do not give: a limit, or words. */
export function inPlaceOfInterval(
  quote: Quote | undefined,
  format: (value: number) => string,
): string | undefined {
  if (quote && 'limit' in quote) return `${quote.kind === 'upper-limit' ? '<' : '>'} ${format(quote.limit)}`;
  return quote?.kind === 'prior' ? NOT_MEASURED : undefined;
}

// Where a posterior is still its prior, or presses on it.
import { isDeepStrictEqual } from 'node:util';
import type { WeightedSample } from '@spicule/abc';
import { setting } from '@spicule/messages';
import {
  coordinatesOf,
  derivedOf,
  extensionsOf,
  isCalibration,
  parametersOf,
  suffixOf,
  workingCoordinates,
} from '@spicule/model';
import { column, mean, seedKey } from '@spicule/numerics';
import type { Problem } from '../problem/problem';
import { deviation } from '../problem/space';
import { againstPrior } from '../quote';
import { particleAt, type RunResult, warn, type Warning } from '../run-result';

/** In the prior's standard deviations, from its centre to the posterior's. */
const FAR_OUT = 3;
/** They give a prior's standard deviation to 2%. */
const PRIOR_DRAWS = 1000;

const edgeOf = (name: string, [atLow, atHigh]: boolean[]): string | undefined =>
  atLow || atHigh ? `${name} (${atLow ? 'lower' : 'upper'})` : undefined;

/**
 * What a model adds to the paper's spicules is there to be allowed for, so it may stay unknown, or be found off.
 * The concentrations trade against those parts, and are no results, so they too are passed over under their usual priors.
 */
export function priorWarnings(
  { space, priors, experiment }: Problem,
  { thetas, weights }: WeightedSample,
): Warning[] {
  const offValues = extensionsOf(experiment.model);
  const results = { ...parametersOf(experiment.model), ...derivedOf(experiment.model) };
  const declared = coordinatesOf(experiment.model);
  const isAuxiliary = (name: string): boolean =>
    Object.keys(offValues).length > 0 &&
    !(name.replace(suffixOf(1), '') in results) &&
    isDeepStrictEqual(priors[name], declared[name].prior);
  const draws = space.prior.sample(PRIOR_DRAWS, seedKey(1));
  const orFarOut = ([atLow, atHigh]: boolean[], offset: number): boolean[] => [
    atLow || offset < -FAR_OUT,
    atHigh || offset > FAR_OUT,
  ];
  const coordinates = space.free.flatMap((name, j) => {
    if (isAuxiliary(name)) return [];
    const [values, marginal, choice] = [column(thetas, j), space.marginals[j], priors[name]];
    const limits = space.prior.bounds[j];
    const { loose, presses } = againstPrior(values, weights, { draws: column(draws, j), limits });
    const valueAt = (working: number): number => space.valuesAt(thetas[0].with(j, working))[name];
    const centre = mean(values, weights);
    const inWorking = orFarOut(
      presses,
      marginal.kind === 'normal' ? (centre - marginal.mean) / marginal.sd : 0,
    );
    // A transform can turn the order round.
    const inUnit = valueAt(limits[0]) <= valueAt(limits[1]) ? inWorking : inWorking.toReversed();
    const offset = typeof choice === 'object' && 'value' in choice ? deviation(choice, valueAt(centre)) : 0;
    const isOff = limits.map((limit) => valueAt(limit) === offValues[name]);
    const sides = orFarOut(inUnit, offset).map((isAt, side) => isAt && !isOff[side]);
    return { name, loose: loose && !isCalibration(name) && !(name in offValues), edge: edgeOf(name, sides) };
  });
  const derived = space.constrained.map(({ name, choice, valueAt }) => {
    const values = thetas.map(valueAt);
    const sides =
      'min' in choice
        ? againstPrior(values, weights, { draws: draws.map(valueAt), limits: [choice.min, choice.max] })
            .presses
        : orFarOut([], deviation(choice, mean(values, weights)));
    return { edge: edgeOf(name, sides) };
  });
  const loose = coordinates.filter((coordinate) => coordinate.loose).map(({ name }) => name);
  const atEdge = [...coordinates, ...derived].flatMap(({ edge }) => edge ?? []);
  return [
    ...warn(
      loose.length > 0,
      'unconstrained',
      `The data say little about ${loose.join(', ')}: the posterior is nearly as wide as the prior. Do not quote these as measurements. Lower heights, more profiles or longer exposures may help.`,
    ),
    ...warn(
      atEdge.length > 0,
      'prior-edge',
      `The posterior presses against an edge of the prior of ${atEdge.join(', ')}. Quote a limit, not a value, or widen the prior with ${setting('priors')} and run again.`,
    ),
  ];
}

/** For a result whose posterior is no longer that of the fit which gave its warnings. */
export function withOwnPriorWarnings(problem: Problem, result: RunResult): RunResult {
  const { posterior, summary } = result;
  const thetas = posterior.weights.map((_, i) => {
    const working = workingCoordinates(problem.experiment.model, particleAt(posterior, i));
    return Float64Array.from(problem.space.free, (name) => working[name]);
  });
  const warnings = [
    ...summary.warnings.filter(({ code }) => code !== 'unconstrained' && code !== 'prior-edge'),
    ...priorWarnings(problem, { thetas, weights: Float64Array.from(posterior.weights) }),
  ];
  return { ...result, summary: { ...summary, warnings } };
}

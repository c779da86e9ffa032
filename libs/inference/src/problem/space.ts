// The prior in working coordinates, of which samplers see only the free ones.
import { independentPrior, type Marginal, type Prior } from '@spicule/abc';
import { InputError } from '@spicule/messages';
import {
  BASE_HEIGHT_MM,
  CALIBRATION_NAMES,
  completePriors,
  type Coordinate,
  coordinatesOf,
  derivedOf,
  EXACT_CALIBRATION,
  extensionsOf,
  type Model,
  orderedPair,
  PAPER_MODEL,
  type Parameters,
  parametersAt,
  populationsOf,
  type PriorChoice,
  type PriorChoices,
  TRANSFORMS,
  valuesIn,
  wholePartsOf,
} from '@spicule/model';
import { clamp, type Key, type Vector } from '@spicule/numerics';
import { axesOf, constrainedPrior } from './constraints';

type Spread = Exclude<PriorChoice, number>;

export interface Space {
  free: string[];
  /** Before the constraints. */
  marginals: Marginal[];
  prior: Prior;
  /** The derived quantities that have priors. */
  constrained: { name: string; choice: Spread; valueAt(theta: Vector): number }[];
  /** If the model adds to the paper's spicules, the same with all that nearly off. The guided search starts there. */
  earlyPrior?: Prior;
  /** Every coordinate, the fixed ones too, in the units of its prior. */
  valuesAt(theta: Vector): Record<string, number>;
  parametersAt(theta: Vector): Parameters;
}

function marginalOf({ transform, limits }: Coordinate, choice: Spread): Marginal {
  if ('value' in choice) {
    const of = {
      kind: 'normal',
      mean: choice.value,
      sd: choice.error,
      low: limits[0],
      high: limits[1],
    } as const;
    return { kind: 'transformed', of, ...TRANSFORMS[transform] };
  }
  const { to } = TRANSFORMS[transform];
  const [low, high] = ('min' in choice ? valuesIn(choice) : limits).map(to).sort((a, b) => a - b);
  return 'min' in choice
    ? { kind: 'uniform', low, high }
    : { kind: 'normal', mean: to(choice.mean), sd: choice.sd, low, high };
}

/** How many standard deviations a derived quantity lies from its prior's centre: 0 within a range, and infinite outside. */
export function deviation(choice: Spread, value: number): number {
  if ('min' in choice) return value >= choice.min && value <= choice.max ? 0 : Infinity;
  return 'value' in choice ? (value - choice.value) / choice.error : (value - choice.mean) / choice.sd;
}

/** Of a prior's range. Data that need more of a part overrule so wide a bell at once. */
const EARLY_SD_SHARE = 1 / 6;

/**
 * An added part can stand in for the paper's physics, as sway does for the flow, and the region where it does is far
 * the larger. A search that starts from the whole prior settles there, although the simpler forest fits better.
 */
function nearlyOff(marginal: Marginal, off: number): Marginal {
  if (marginal.kind !== 'uniform') return marginal;
  const { low, high } = marginal;
  return { kind: 'normal', mean: clamp(off, low, high), sd: EARLY_SD_SHARE * (high - low), low, high };
}

/** The limb's offset must not put a ray below the bases. */
function aboveBases(offset: Coordinate, choice: PriorChoice, lowestMm: number): Coordinate {
  const [least, most] = [Math.max(offset.limits[0], BASE_HEIGHT_MM - lowestMm), offset.limits[1]];
  if (valuesIn(choice).every((value) => value >= least)) return { ...offset, limits: [least, most] };
  throw new InputError(
    `The prior of ${CALIBRATION_NAMES.limbOffsetMm}, ${JSON.stringify(choice)}, is outside the model's range.`,
    `Keep it from ${Number(least.toPrecision(4))} to ${most}, so that no ray meets the bases of the spicules.`,
  );
}

function checkedPrior(marginals: Marginal[]): Prior {
  if (marginals.length === 0)
    throw new InputError(
      'The priors fix every parameter.',
      'Leave at least one free, or use `spicule simulate`.',
    );
  try {
    return independentPrior(marginals);
  } catch (error) {
    throw new InputError((error as Error).message, 'Change that prior in the configuration.');
  }
}

/** Maps two uniform numbers in a range to the lesser and the greater of two such numbers. */
function inOrder(first: number, second: number, [low, high]: [number, number]): [number, number] {
  const lesser = high - Math.sqrt((high - first) * (high - low));
  return [lesser, lesser + ((high - lesser) * (second - low)) / (high - low)];
}

/** @param priors from `completePriors` */
export function parameterSpace(model: Model, priors: PriorChoices, lowestMm: number): Space {
  const coordinates = coordinatesOf(model);
  const offset = CALIBRATION_NAMES.limbOffsetMm;
  coordinates[offset] = aboveBases(coordinates[offset], priors[offset], lowestMm);
  const spread = Object.entries(priors).flatMap(([name, choice]) =>
    typeof choice === 'number' ? [] : [{ name, choice }],
  );
  const axes = spread
    .filter(({ name }) => name in coordinates)
    .map(({ name, choice }) => ({ name, marginal: marginalOf(coordinates[name], choice) }));
  const [free, marginals] = [axes.map(({ name }) => name), axes.map(({ marginal }) => marginal)];
  const base = checkedPrior(marginals);
  const offValues = extensionsOf(model);
  const early = axes.map(({ name, marginal }) =>
    Object.hasOwn(offValues, name)
      ? nearlyOff(marginal, TRANSFORMS[coordinates[name].transform].to(offValues[name]))
      : marginal,
  );
  // It has every name, since an object that grows is slow to fill.
  const fixed = Object.fromEntries(
    Object.keys(coordinates).map((name) => [name, typeof priors[name] === 'number' ? priors[name] : NaN]),
  );
  const fromWorking = free.map((name) => TRANSFORMS[coordinates[name].transform].from);
  const [first, second] = orderedPair(model, priors)?.map((name) => free.indexOf(name)) ?? [];
  const valuesAt = (theta: Vector): Record<string, number> => {
    const values = { ...fixed };
    for (let j = 0; j < free.length; j++) values[free[j]] = fromWorking[j](theta[j]);
    if (first !== undefined) {
      const pair = inOrder(theta[first], theta[second], base.bounds[first]);
      [first, second].forEach((j, k) => (values[free[j]] = fromWorking[j](pair[k])));
    }
    return values;
  };
  const toParameters = parametersAt(model);
  const parametersOfTheta = (theta: Vector): Parameters => toParameters(valuesAt(theta));
  const constrained = spread
    .filter(({ name }) => !(name in coordinates))
    .map(({ name, choice }) => {
      const { of } = derivedOf(model)[name];
      return { name, choice, valueAt: (theta: Vector) => of(populationsOf(model, parametersOfTheta(theta))) };
    });
  const constraints = constrained.map(({ name, choice, valueAt }) => ({
    words: `with ${name} ${'min' in choice ? `from ${choice.min} to ${choice.max}` : `near ${valuesIn(choice)[0]}`}`,
    axes: axesOf(base, valueAt),
    logFactor: (theta: Vector) => -(deviation(choice, valueAt(theta)) ** 2) / 2,
  }));
  const cuts = wholePartsOf(model)
    .filter(({ admits }) => admits)
    .map((part) => ({
      words: part.admitted ?? `that the model's ${part.name} admits`,
      axes: [],
      logFactor: (theta: Vector) =>
        part.admits?.(populationsOf(model, parametersOfTheta(theta))) ? 0 : -Infinity,
    }));
  const prior = constrainedPrior(base, constraints, cuts);
  const earlyPrior = early.some((marginal, j) => marginal !== marginals[j])
    ? constrainedPrior(independentPrior(early), constraints, cuts)
    : undefined;
  return { free, marginals, prior, constrained, earlyPrior, valuesAt, parametersAt: parametersOfTheta };
}

/** Populations from a model's default prior, with an exact calibration. */
export function priorDraws(count: number, key: Key, model = PAPER_MODEL): Parameters[] {
  const priors = completePriors(model, EXACT_CALIBRATION);
  const space = parameterSpace(model, priors, BASE_HEIGHT_MM);
  return space.prior.sample(count, key).map(space.parametersAt);
}

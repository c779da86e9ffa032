// Finds the smallest table that reproduces a user's family.
import { Random, range, seedKey } from '@spicule/numerics';
import { MAX_SPEED_KMS, MAX_WIDTH_A } from '../constants';
import type { Distribution, Family, Property } from '../families/family';
import type { Parameter, Values } from '../part';
import { describeValues, PartMistake, strictly } from './mistake';
import {
  type Axis,
  blendRows,
  distributionOf,
  familyOfTable,
  MOST_ROWS,
  nodesOf,
  nodeWeights,
  packValues,
  type QuantileTable,
  rowCount,
  type Scale,
  SHARE_WEIGHTS,
  SHARES,
  type TabulatedFamily,
  toScale,
} from './quantile-table';

export interface DeclaredFamily extends Omit<Family, 'distribution'> {
  distribution(values: Values): Pick<Distribution, 'quantile'> & Partial<Distribution>;
}

/** The rms error of the quantiles over their rms value. The simulator's own approximations are several times that. */
const TOLERANCE = 1e-3;
const NODE_COUNTS = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256];
const TRIALS = { ofAxis: 12, ofTable: 100 };
/** A declared moment may hold tails that are never simulated. */
const MOMENT_TOLERANCE = 0.05;

/** The median stays below these. A tail may go beyond. */
const GREATEST_MEDIANS: Partial<Record<Property, number>> = { speed: MAX_SPEED_KMS, width: MAX_WIDTH_A };

function faultOf(property: Property, quantiles: number[]): string | undefined {
  const [least, median, most] = [0, SHARES.length >> 1, SHARES.length - 1].map((k) => quantiles[k]);
  const unfit = quantiles.findIndex((quantile) => !Number.isFinite(quantile));
  if (unfit >= 0) return `quantile(${SHARES[unfit].toPrecision(3)}) is not a plain, finite number`;
  if (quantiles.some((quantile, k) => quantile < quantiles[k - 1] - 1e-6 * Math.abs(most)))
    return 'quantile falls as the share rises';
  // A spicule may stand still, lie flat or be transparent, but it has a size and a line width.
  if (least < 0 || (least === 0 && ['length', 'radius', 'width'].includes(property)))
    return `The least ${property} is ${least.toPrecision(3)}`;
  if (property === 'inclination' && most > 1)
    return `The cosine of the inclination reaches ${most.toPrecision(3)}`;
  const greatest = GREATEST_MEDIANS[property] ?? Infinity;
  return median > greatest
    ? `The median ${property} is ${median.toPrecision(3)}, above ${greatest}`
    : undefined;
}

function declaredAt(family: DeclaredFamily, values: Values): ReturnType<DeclaredFamily['distribution']> {
  const distribution = family.distribution(strictly(values, "among the family's parameters"));
  if (typeof distribution?.quantile === 'function') return distribution;
  throw new PartMistake(
    'distribution returns no function called quantile.',
    'Return ({ quantile: (share) => … }).',
  );
}

function quantilesAt(family: DeclaredFamily, values: Values): number[] {
  const distribution = declaredAt(family, values);
  const quantiles = SHARES.map((share) => distribution.quantile(share));
  const [fault, where] = [faultOf(family.property, quantiles), describeValues(values)];
  if (!fault) return quantiles;
  throw new PartMistake(
    `${fault}${where && ` where ${where}`}.`,
    'A family computes with plain numbers and Math, and must hold for all values within the limits of its parameters.',
  );
}

function relativeError(found: ArrayLike<number>, exact: number[]): number {
  let [error2, size2] = [0, Number.MIN_VALUE];
  exact.forEach((quantile, k) => {
    error2 += SHARE_WEIGHTS[k] * (found[k] - quantile) ** 2;
    size2 += SHARE_WEIGHTS[k] * quantile ** 2;
  });
  return Math.sqrt(error2 / size2);
}

const scalesOf = ({ limits }: Parameter): Scale[] => (limits[0] > 0 ? ['linear', 'log'] : ['linear']);

/** Spread evenly in each parameter or in its logarithm, by turns. */
function trialPoints({ parameters }: DeclaredFamily, count: number, random: Random): Values[] {
  const draw = (parameter: Parameter): number => {
    const [[least, most], share, scales] = [parameter.limits, random.uniform(), scalesOf(parameter)];
    return scales[random.index(scales.length)] === 'log'
      ? least * (most / least) ** share
      : least + (most - least) * share;
  };
  return range(count).map(() =>
    Object.fromEntries(Object.entries(parameters).map(([name, parameter]) => [name, draw(parameter)])),
  );
}

function rowsAt(family: DeclaredFamily, points: Values[], scale: Scale): Float32Array {
  const rows = new Float32Array(points.length * SHARES.length);
  points.forEach((values, row) =>
    rows.set(
      quantilesAt(family, values).map((x) => toScale(x, scale)),
      row * SHARES.length,
    ),
  );
  return rows;
}

/** The fewest nodes for one parameter, with the others held at each trial point in turn. */
function axisFor(family: DeclaredFamily, name: string, scale: Scale, tolerance: number): Axis | undefined {
  const parameter = family.parameters[name];
  const trials = trialPoints(family, TRIALS.ofAxis, new Random(seedKey(1)));
  return NODE_COUNTS.flatMap((nodes) => scalesOf(parameter).map((on) => ({ scale: on, nodes }))).find(
    (axis) =>
      trials.every((values) => {
        const rows = rowsAt(
          family,
          nodesOf(axis, parameter).map((node) => ({ ...values, [name]: node })),
          scale,
        );
        const found = blendRows(rows, nodeWeights(axis, parameter, values[name]), scale);
        return relativeError(found, quantilesAt(family, values)) <= tolerance;
      }),
  );
}

function tableOn(family: DeclaredFamily, { axes, scale }: Omit<QuantileTable, 'values'>): QuantileTable {
  const points = Object.entries(family.parameters).reduce<Values[]>(
    (outer, [name, parameter], i) =>
      outer.flatMap((values) => nodesOf(axes[i], parameter).map((node) => ({ ...values, [name]: node }))),
    [{}],
  );
  return { axes, scale, values: packValues(rowsAt(family, points, scale)) };
}

function reproduces(table: QuantileTable, family: DeclaredFamily): boolean {
  const tabulated = familyOfTable({ ...family, table });
  return trialPoints(family, TRIALS.ofTable, new Random(seedKey(2))).every((values) => {
    const { quantile } = tabulated.distribution(values);
    return relativeError(SHARES.map(quantile), quantilesAt(family, values)) <= TOLERANCE;
  });
}

/** The moments come from the table. One that is declared too tells whether the quantiles are those that were meant. */
function checkMoments(family: DeclaredFamily): void {
  const example = Object.fromEntries(
    Object.entries(family.parameters).map(([name, { example }]) => [name, example]),
  );
  const ofQuantiles = distributionOf(Float64Array.from(quantilesAt(family, example)));
  for (const order of [1, 2]) {
    const [found, declared = found] = [
      ofQuantiles.moment(order),
      declaredAt(family, example).moment?.(order),
    ];
    if (!(Math.abs(declared - found) <= MOMENT_TOLERANCE * found))
      throw new PartMistake(
        `At the example, moment(${order}) is ${Number(declared).toPrecision(3)}, but the quantiles give ${found.toPrecision(3)}.`,
        'Correct one of the two. moment may also be left out.',
      );
  }
}

export function tabulateFamily(family: DeclaredFamily): TabulatedFamily {
  checkMoments(family);
  const { name, property, parameters } = family;
  // The errors of the axes add up, and a few trials can miss the worst place.
  for (const tolerance of [TOLERANCE / 4, TOLERANCE / 30]) {
    const plans = (['log', 'linear'] as const)
      .map((scale) => ({
        scale,
        axes: Object.keys(parameters).map((key) => axisFor(family, key, scale, tolerance)),
      }))
      .filter((plan): plan is { scale: Scale; axes: Axis[] } => !plan.axes.includes(undefined))
      .filter(({ axes }) => rowCount(axes) <= MOST_ROWS)
      .sort((a, b) => rowCount(a.axes) - rowCount(b.axes));
    for (const plan of plans) {
      const table = tableOn(family, plan);
      if (reproduces(table, family)) return { name, property, parameters, table };
    }
  }
  throw new PartMistake(
    `Its quantiles change too sharply with its parameters to be tabulated to ${100 * TOLERANCE}%.`,
    'Narrow the limits, or use fewer parameters. For two kinds of spicule, use two populations.',
  );
}

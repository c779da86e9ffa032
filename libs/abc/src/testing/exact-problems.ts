// Problems of the size of the spectra's, whose posteriors and evidences are known.
//
// The parameters enter in pairs. Each pair moves the means of two hidden signals, which a fixed matrix spreads over
// many summaries with correlated noise. So the posterior is a product of planes, each integrated on a grid.
import {
  childKey,
  cholesky,
  dot,
  logSumExp,
  mean,
  multiply,
  normaliseLogWeights,
  Random,
  range,
  seedKey,
  standardDeviation,
  sum,
} from '@spicule/numerics';
import type { WeightedSample } from '../guided';
import { independentPrior } from '../prior';
import { simulatorOf, uniform } from './problems';

type Pair = (a: number, b: number) => number[];

interface Definition {
  dimension: number;
  summaries: number;
  /** Used in turn. */
  pairs: Pair[];
  /** The first pair's true values. All others are drawn. */
  first?: number[];
  /** From the first parameter to ln of a factor on all the noise. */
  logScale?(a: number): number;
}

const BOUND = 3;
const GRID = 700;

const straight: Pair = (a, b) => [8 * (a + b), 3 * (a - b)];
const banana: Pair = (a, b) => [12 * (b - 0.5 * a * a), 2.5 * a];
const saturating: Pair = (a, b) => [6 * Math.exp(0.5 * (a + b)), 4 * Math.tanh(a - b) + (a - b)];
/** Modes at a = 1.2 and −1.2. The signal is steeper at the second, which is therefore narrower and lighter. */
const folded: Pair = (a, b) => [a > 0 ? 5 * a * a : 3.472 * a ** 4, 8 * b];
/** A narrow region at a = −2 fits. Above a = 0 lies one that is a hundred times as wide, and 3 standard deviations off. */
const rivalled: Pair = (a, b) => {
  const narrow = 1 / (1 + Math.exp(4 * a));
  return [(8 * narrow + 0.3) * b, 6 * (a + 2) * narrow + 3 * (1 - narrow)];
};

export const EXACT_PROBLEMS: Record<string, Definition> = {
  linear: { dimension: 24, summaries: 200, pairs: [straight] },
  curved: { dimension: 16, summaries: 150, pairs: [banana, saturating] },
  'varying noise': {
    dimension: 12,
    summaries: 150,
    pairs: [(a, b) => [a, 8 * b], straight, banana],
    logScale: (a) => 0.4 * a,
  },
  'at a limit': { dimension: 12, summaries: 150, pairs: [straight, saturating], first: [2.95, -2.95] },
  'two modes': {
    dimension: 12,
    summaries: 150,
    pairs: [folded, ...range(5).map(() => straight)],
    first: [1.2, 0],
  },
  'a wide rival': {
    dimension: 24,
    summaries: 200,
    pairs: [rivalled, ...range(11).map(() => straight)],
    first: [-2, 0],
  },
};

/** Orthonormal rows, by Gram and Schmidt. */
function randomAxes(count: number, size: number, random: Random) {
  const axes: Float64Array[] = [];
  while (axes.length < count) {
    let axis = Float64Array.from(range(size), () => random.normal());
    for (const other of axes) {
      const overlap = dot(axis, other);
      axis = axis.map((entry, j) => entry - overlap * other[j]);
    }
    const length = Math.hypot(...axis);
    axes.push(axis.map((entry) => entry / length));
  }
  return axes;
}

/** The posterior of one pair on a grid, and the log of its mean likelihood. */
function integrate(logLikelihood: (a: number, b: number) => number) {
  const nodes = range(GRID).map((i) => BOUND * ((2 * i + 1) / GRID - 1));
  const logs = new Float64Array(GRID * GRID).map((_, at) =>
    logLikelihood(nodes[Math.floor(at / GRID)], nodes[at % GRID]),
  );
  const marginals = [new Float64Array(GRID), new Float64Array(GRID)];
  normaliseLogWeights(logs).forEach((weight, at) => {
    marginals[0][Math.floor(at / GRID)] += weight;
    marginals[1][at % GRID] += weight;
  });
  return {
    logEvidence: logSumExp(logs) - Math.log(logs.length),
    moments: marginals.map((weights) => ({
      mean: mean(nodes, weights),
      sd: standardDeviation(nodes, weights),
    })),
    negativeShare: sum(marginals[0].subarray(0, GRID / 2)),
  };
}

/**
 * @param heldAt makes a simpler model of the same observation, whose last pair is held at this multiple of its true
 * values: 1 for a model that is right, and 0 for one that lacks something
 */
export function exactProblem(
  { dimension, summaries, pairs, first, logScale = () => 0 }: Definition,
  seed: number,
  heldAt?: number,
) {
  const random = new Random(childKey(seedKey(seed), 'exact'));
  const pairOf = (p: number) => pairs[p % pairs.length];
  const axes = randomAxes(dimension, summaries, random);
  // Neighbours correlate, as wavelengths do, and so do all the summaries in a block, as those of one height do.
  const shared = (i: number, j: number) =>
    0.6 ** Math.abs(i - j) + (Math.floor(i / 30) === Math.floor(j / 30) ? 0.5 : 0);
  const lower = cholesky(range(summaries).map((i) => range(summaries).map((j) => shared(i, j))));
  const whiteAt = (theta: ArrayLike<number>, generator: Random) => {
    const scale = Math.exp(logScale(theta[0]));
    const values = Float64Array.from(lower, () => scale * generator.normal());
    range(dimension / 2)
      .flatMap((p) => pairOf(p)(theta[2 * p], theta[2 * p + 1]))
      .forEach((signal, k) => {
        for (let j = 0; j < summaries; j++) values[j] += signal * axes[k][j];
      });
    return values;
  };
  const truth = range(dimension).map((j) => first?.[j] ?? 2 * random.uniform() - 1);
  const white = whiteAt(truth, random);
  const held = heldAt === undefined ? [] : truth.slice(-2).map((value) => heldAt * value);
  const free = dimension - held.length;
  const signals = multiply(axes, white);
  const misses =
    held.length > 0 ? pairOf(free / 2)(held[0], held[1]).map((signal, k) => signal - signals[free + k]) : [];
  const rest = dot(white, white) - dot(signals, signals) + dot(misses, misses);
  const logGaussian = (square: number, count: number, logSd: number) =>
    -square / 2 / Math.exp(2 * logSd) - count * (logSd + Math.log(2 * Math.PI) / 2);
  const pairLikelihood = (p: number, logSd: (a: number) => number) => (a: number, b: number) => {
    const [u, v] = pairOf(p)(a, b);
    return logGaussian((u - signals[2 * p]) ** 2 + (v - signals[2 * p + 1]) ** 2, 2, logSd(a));
  };
  // The noise's level is known to 6%, and the other pairs' evidence does not depend on it, as their signals are free.
  const leading = pairLikelihood(0, logScale);
  const lead = integrate((a, b) => leading(a, b) + logGaussian(rest, summaries - free, logScale(a)));
  const level = logScale(lead.moments[0].mean);
  const planes = [lead, ...range(free / 2 - 1).map((p) => integrate(pairLikelihood(p + 1, () => level)))];
  return {
    prior: independentPrior(range(free).map(() => uniform(-BOUND, BOUND))),
    simulator: simulatorOf((theta, generator) => multiply(lower, whiteAt([...theta, ...held], generator))),
    observed: multiply(lower, white),
    exact: {
      moments: planes.flatMap(({ moments }) => moments),
      negativeShare: lead.negativeShare,
      logEvidence:
        sum(planes.map(({ logEvidence }) => logEvidence)) - sum(lower.map((row, j) => Math.log(row[j]))),
    },
  };
}

/** How far a sampler's result lies from the exact one. Means are in exact standard deviations. */
export function errorsOf(
  { thetas, weights, logEvidence }: WeightedSample & { logEvidence: number },
  exact: ReturnType<typeof exactProblem>['exact'],
) {
  const columns = exact.moments.map((_, j) => thetas.map((theta) => theta[j]));
  const shifts = exact.moments.map((right, j) => (mean(columns[j], weights) - right.mean) / right.sd);
  const widths = exact.moments.map(({ sd }, j) => standardDeviation(columns[j], weights) / sd);
  return {
    rmsShift: Math.sqrt(mean(shifts.map((shift) => shift ** 2))),
    leastWidth: Math.min(...widths),
    mostWidth: Math.max(...widths),
    share:
      mean(
        columns[0].map((a) => Number(a < 0)),
        weights,
      ) - exact.negativeShare,
    logEvidence: logEvidence - exact.logEvidence,
  };
}

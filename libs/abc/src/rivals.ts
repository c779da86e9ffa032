// Looks for a second solution, far from the posterior, that fits as well.
//
// The search trusts its emulator, which is poor where it has no data. So scouts go to every slice of the prior. Each
// descends on the emulator, simulates there, and descends again with the error that it saw taken away (space
// mapping; Bandler et al. 1994). The verdict rests on simulations alone.
import {
  childKey,
  clamp,
  column,
  dot,
  type Key,
  mean,
  meanRow,
  quantiles,
  range,
  standardDeviation,
  subtract,
  sum,
  transpose,
  type Vector,
} from '@spicule/numerics';
import { type Box, descend, type Landscape } from './descent';
import type { WeightedSample } from './finish';
import { type Likelihood, logLikelihoodOf } from './likelihood';
import type { MeanModel } from './mean-model';
import type { Prior } from './prior';
import type { Problem } from './search';
import { runSimulations, succeeded } from './simulator';

export interface Rival {
  theta: Float64Array;
  /** From the posterior's mean, in its standard deviations. */
  distances: Float64Array;
  /** −2 ln of the posterior density there over that of the best fit. It is negative if the rival is the better. */
  deficit: number;
}

export interface Solution {
  posterior: WeightedSample;
  best: Float64Array;
  likelihood: Likelihood;
  /** Covers the whole prior. */
  emulator: MeanModel;
}

interface Scout {
  theta: Float64Array;
  box: Box;
  /** The mean of its last simulations, in the likelihood's coordinates. */
  offset?: Float64Array;
  deficit: number;
}

/** In standard deviations. A normal posterior has a deficit of 25 there. */
const LEAST_DISTANCE = 5;
/** A hundredth of the best fit's density. */
const MOST_DEFICIT = 9;
const SLICES = 5;
const SCOUTS_PER_SLICE = 2;
const PRIOR_DRAWS = 1000;
/** Ever fewer scouts, measured ever better. Those with a deficit above `hopeless` go no further. */
const STAGES = [
  { scouts: 100, repeats: 1, hopeless: Infinity },
  { scouts: 60, repeats: 2, hopeless: Infinity },
  { scouts: 40, repeats: 2, hopeless: 1000 },
  { scouts: 25, repeats: 3, hopeless: 200 },
  { scouts: 12, repeats: 6, hopeless: 80 },
  { scouts: 6, repeats: 16, hopeless: 40 },
  { scouts: 2, repeats: 100, hopeless: 20 },
];
/** Of the first descent, which starts anywhere, and of those that follow a simulation. */
const [FIRST_STIFFNESS, STIFFNESS] = [0.5, 3];

export const MOST_SCOUTING_SIMULATIONS = sum(STAGES.map(({ scouts, repeats }) => scouts * repeats));

/** Each coordinate's slices, less the part within reach of the posterior. */
function placeScouts(prior: Prior, draws: Float64Array[], near: Box): Scout[] {
  const levels = range(SLICES + 1).map((k) => k / SLICES);
  const slices = near.flatMap(([from, to], j) => {
    const cuts = quantiles(column(draws, j), levels);
    return range(SLICES).flatMap((k) => {
      const sides: Box = [
        [cuts[k], Math.min(cuts[k + 1], from)],
        [Math.max(cuts[k], to), cuts[k + 1]],
      ];
      return sides.filter(([low, high]) => low < high).map((ends) => prior.bounds.with(j, ends));
    });
  });
  return range(SCOUTS_PER_SLICE)
    .flatMap(() => slices)
    .slice(0, STAGES[0].scouts)
    .map((box, i) => ({ box, theta: draws[i].map((x, j) => clamp(x, ...box[j])), deficit: 0 }));
}

/** The emulated offsets, then each coordinate's pull to the prior's centre. That is exact for a normal prior. */
function landscapeOf(prior: Prior, draws: Float64Array[], offsets: Landscape['residuals']): Landscape {
  const [centre, units] = [meanRow(draws), transpose(draws).map((values) => standardDeviation(values))];
  const pulls = units.map((unit, j) => {
    const [low, middle, high] = prior.logDensity(
      [-0.1, 0, 0.1].map((step) => centre.with(j, centre[j] + step * unit)),
    );
    return Math.sqrt(Math.max(0, 2 * middle - low - high)) / (0.1 * unit);
  });
  return {
    units,
    residuals: (thetas) =>
      offsets(thetas).map((offset, i) => {
        const joined = new Float64Array(offset.length + pulls.length);
        joined.set(offset);
        pulls.forEach((pull, j) => (joined[offset.length + j] = pull * (thetas[i][j] - centre[j])));
        return joined;
      }),
  };
}

function advance(scouts: Scout[], landscape: Landscape): Float64Array[] {
  const emulated = landscape.residuals(scouts.map(({ theta }) => theta));
  return descend(
    landscape,
    scouts.map(({ theta, box, offset }, i) => ({
      start: theta,
      box,
      correction: offset ? subtract(offset, emulated[i]) : [],
      stiffness: offset ? STIFFNESS : FIRST_STIFFNESS,
    })),
  );
}

/** Finding none does not prove that there is none. */
export async function findRival(
  { prior, simulator, observed }: Problem,
  { posterior, best, likelihood, emulator }: Solution,
  key: Key,
): Promise<{ rival?: Rival; simulations: number }> {
  const columns = transpose(posterior.thetas);
  const centre = columns.map((values) => mean(values, posterior.weights));
  const sds = columns.map((values) => standardDeviation(values, posterior.weights));
  const draws = prior.sample(PRIOR_DRAWS, childKey(key, 'starts'));
  const landscape = landscapeOf(prior, draws, likelihood.offsetsBy(emulator));
  const cost = (theta: Float64Array, chiSquare: number): number =>
    -2 * (logLikelihoodOf(chiSquare, likelihood.degrees) + prior.logDensity([theta])[0]);
  const bestCost = cost(best, likelihood.chiSquares([best])[0]);
  const judge = (theta: Float64Array, offsets: Vector[]): Pick<Scout, 'offset' | 'deficit'> => {
    if (offsets.length === 0) return { deficit: Infinity };
    const offset = meanRow(offsets);
    // The noise of the mean adds to χ².
    const chiSquare = dot(offset, offset) - likelihood.degrees / offsets.length;
    return { offset, deficit: cost(theta, chiSquare) - bestCost };
  };

  const near: Box = centre.map((x, j) => [x - LEAST_DISTANCE * sds[j], x + LEAST_DISTANCE * sds[j]]);
  let scouts = placeScouts(prior, draws, near);
  let simulations = 0;
  for (const [index, { scouts: most, repeats, hopeless }] of STAGES.entries()) {
    scouts = scouts.filter(({ deficit }) => deficit < hopeless).slice(0, most);
    if (scouts.length === 0) return { simulations };
    const thetas = advance(scouts, landscape);
    const results = await runSimulations(simulator, {
      stage: `scouting-${index}`,
      thetas: thetas.flatMap((theta) => range(repeats).map(() => theta)),
      key,
      summaryCount: observed.length,
    });
    simulations += results.length;
    scouts = scouts
      .map(({ box }, i) => {
        const own = results.slice(i * repeats, (i + 1) * repeats).filter(succeeded);
        const offsets = own.map(({ summaries }) => likelihood.offsetOf(summaries));
        return { box, theta: thetas[i], ...judge(thetas[i], offsets) };
      })
      .sort((a, b) => a.deficit - b.deficit);
  }
  const [{ theta, deficit }] = scouts;
  const distances = theta.map((x, j) => (x - centre[j]) / sds[j]);
  return { ...(deficit < MOST_DEFICIT && { rival: { theta, distances, deficit } }), simulations };
}

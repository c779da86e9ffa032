// The simulations that a run leaves for a refit under other priors.
import { createHash } from 'node:crypto';
import type { KnownSimulations } from '@spicule/abc';
import { column, quantiles, seedKey, type Vector } from '@spicule/numerics';
import type { Problem } from './problem/problem';

export interface KeptSimulations {
  /** A checksum of all that decides what a θ means, and what is simulated at it. */
  basis: string;
  /** The least and the greatest value that the search began with, in each coordinate. */
  searched: number[][];
  simulations: { theta: Float64Array; summaries: Vector }[];
}

const PRIOR_DRAWS = 1000;

function basisOf({ experiment, summaries, space }: Problem): string {
  const { source, ...rest } = experiment;
  // Fixed values, and the order of two populations, show in the parameters of any one θ.
  const meaning = [space.free, space.parametersAt(space.free.map(() => 0.01))];
  return createHash('sha256')
    .update(JSON.stringify([rest, summaries, meaning]))
    .update(source.values)
    .digest('hex');
}

function reachOf({ space }: Problem, tail: number): number[][] {
  const draws = space.prior.sample(PRIOR_DRAWS, seedKey(1));
  return space.free.map((_, j) => quantiles(column(draws, j), [tail, 1 - tail]));
}

export function keepSimulations(
  problem: Problem,
  simulations: KeptSimulations['simulations'],
): KeptSimulations {
  return { basis: basisOf(problem), searched: reachOf(problem, 0), simulations };
}

/** Nothing, if they are not simulations of this problem. */
export function reuseSimulations(problem: Problem, kept: KeptSimulations): KnownSimulations | undefined {
  if (kept.basis !== basisOf(problem)) return undefined;
  const coverPrior = reachOf(problem, 0.02).every(
    ([low, high], j) => low >= kept.searched[j][0] && high <= kept.searched[j][1],
  );
  return { simulations: kept.simulations, coverPrior };
}

// The guided sampler: rounds until the schedule ends them, and then draws from the last posterior.
import { childKey, extent, type Key } from '@spicule/numerics';
import { modesOf } from './clusters';
import type { Fit } from './fit';
import { within } from './posterior';
import { type Problem, type Search, step } from './round';
import { type Budget, forecast, hasConverged, scheduleOf } from './schedule';
import { drawFrom } from './tempering';

export interface RoundRecord {
  /** So far. */
  simulations: number;
  /** The best χ² for each summary. */
  misfit: number;
  /** ln of the posterior's volume over the prior's. */
  logVolume: number;
}

export interface WeightedSample {
  thetas: Float64Array[];
  /** They sum to one. */
  weights: Float64Array;
}

export interface GuidedResult extends WeightedSample {
  /** The independent draws among the particles, and at most the simulations in and around the posterior. */
  ess: number;
  /** The indices of the particles in each mode, the largest mode first. */
  modes: number[][];
  /** ln of the density of the observed summaries, or of their probability if they tie, and its standard error. */
  logEvidence: number;
  logEvidenceSd: number;
  /** The particle of the highest posterior density. */
  best: Float64Array;
  fit: Fit;
  rounds: RoundRecord[];
  simulations: number;
  /** If not, the posterior may be wrong: too wide, too narrow or in the wrong place. */
  converged: boolean;
}

export async function guided(
  problem: Problem,
  { key, onRound, ...budget }: Budget & { key: Key; onRound?(record: RoundRecord, forecast: number): void },
): Promise<GuidedResult> {
  if (!Array.from(problem.observed).every(Number.isFinite))
    throw new RangeError('The observed summaries must all be finite.');
  const schedule = scheduleOf(problem.prior.bounds.length, budget, problem.earlyPrior !== undefined);
  const rounds: RoundRecord[] = [];
  const advance = async (from?: Search): Promise<Search> => {
    const search = await step(problem, schedule, key, from);
    const [{ simulations, information }, { fit }] = [search.progress, search.estimate];
    const record = { simulations, misfit: fit.chiSquare / fit.degrees, logVolume: -information };
    rounds.push(record);
    onRound?.(record, search.isOver ? simulations : forecast(schedule, search.progress));
    return search;
  };
  let search = await advance();
  let before = search.progress;
  while (!search.isOver) [before, search] = [search.progress, await advance(search)];

  const { history, progress } = search;
  const { target, posterior, proposes, fit, logEvidence, logEvidenceSd } = search.estimate;
  // Walkers in the tails move seldom. With fewer passes, many particles would be copies.
  const drawing = { count: budget.particles, passes: 5, key: childKey(key, 'sample') };
  const { thetas, ess } = await drawFrom(target, posterior, drawing);
  const logPriors = target.prior.logDensity(thetas);
  const logDensities = target.logLikelihood(thetas).map((value, i) => value + logPriors[i]);
  const lastRound = history[progress.round];
  return {
    thetas,
    weights: new Float64Array(thetas.length).fill(1 / thetas.length),
    ess: Math.min(ess, progress.near),
    modes: modesOf(thetas),
    best: thetas[logDensities.indexOf(extent(logDensities)[1])],
    fit,
    logEvidence,
    logEvidenceSd,
    rounds,
    simulations: progress.simulations,
    converged: hasConverged(
      schedule,
      before,
      progress,
      within(proposes, lastRound).length / lastRound.length,
    ),
  };
}

// The guided sampler: rounds until the schedule ends them, and then draws from the last posterior.
import { childKey, extent, type Key } from '@spicule/numerics';
import { modesOf } from './clusters';
import type { Fit } from './fit';
import { within } from './posterior';
import { type Problem, type Search, step } from './round';
import { type Budget, forecast, hasConverged, scheduleOf } from './schedule';
import type { KnownSimulations } from './simulator';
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
  /** For a later search under another prior. */
  kept: KnownSimulations['simulations'];
  /** If not, the posterior may be wrong: too wide, too narrow or in the wrong place. */
  converged: boolean;
}

export async function guided(
  { known, ...posed }: Omit<Problem, 'known' | 'start'> & { known?: KnownSimulations },
  {
    key: givenKey,
    onRound,
    ...budget
  }: Budget & { key: Key; onRound?(record: RoundRecord, forecast: number): void },
): Promise<GuidedResult> {
  if (!Array.from(posed.observed).every(Number.isFinite))
    throw new RangeError('The observed summaries must all be finite.');
  const usual = scheduleOf(posed.prior.bounds.length, budget, posed.earlyPrior !== undefined);
  const earlier = (known?.simulations ?? []).map((simulation, id) => ({ ...simulation, id }));
  const logPriors = posed.prior.logDensity(earlier.map(({ theta }) => theta));
  const start = earlier.filter((_, i) => logPriors[i] > -Infinity);
  const goesOn = known?.coverPrior && start.length >= usual.size;
  const problem = goesOn ? { ...posed, start } : { ...posed, known: earlier };
  const schedule = goesOn ? { ...usual, earlyRounds: 0, leastRounds: 0 } : usual;
  // New simulations must not share their random numbers with known ones.
  const key = known ? childKey(givenKey, 'after', earlier.length) : givenKey;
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
  const atDraws = target.prior.logDensity(thetas);
  const logDensities = target.logLikelihood(thetas).map((value, i) => value + atDraws[i]);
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
    kept: search.whole,
    converged: hasConverged(
      schedule,
      before,
      progress,
      within(proposes, lastRound).length / lastRound.length,
    ),
  };
}

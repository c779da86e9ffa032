// Sequential neural likelihood estimation (Papamakarios, Sterratt and Murray 2019). Each round learns the
// likelihood from the simulations so far, and draws the next ones from a widened posterior. A likelihood does not
// depend on where its simulations were drawn, so nothing has to be reweighted.
import { childKey, clamp, type Key, type Vector } from '@spicule/numerics';
import { modesOf } from './clusters';
import type { Fit } from './fit';
import { type Estimate, estimatePosterior, within } from './posterior';
import type { Prior } from './prior';
import { type Budget, scheduleOf } from './schedule';
import { runSimulations, type Simulation, type Simulator, usable } from './simulator';
import { drawFrom } from './tempering';

export interface Problem {
  prior: Prior;
  /** Takes the prior's place in drawing the early rounds, and so decides where the search starts. */
  earlyPrior?: Prior;
  simulator: Simulator;
  observed: Vector;
  /** The simulator answers a `rough` batch sooner, and with more noise. */
  offersRough?: boolean;
}

export interface RoundRecord {
  /** So far. */
  simulations: number;
  /** The best χ² for each summary. */
  misfit: number;
  /** ln of the posterior's volume over the prior's. */
  logVolume: number;
}

export interface GuidedSettings extends Budget {
  key: Key;
  /** @param forecast the best guess at the number of simulations in the whole run */
  onRound?(record: RoundRecord, forecast: number): void;
}

export interface WeightedSample {
  thetas: Float64Array[];
  /** They sum to one. */
  weights: Float64Array;
}

export interface GuidedResult extends WeightedSample {
  /** The indices of the particles in each mode, the largest mode first. */
  modes: number[][];
  /** ln of the density of the observed summaries, and its standard error. */
  logEvidence: number;
  logEvidenceSd: number;
  /** The particle of the highest posterior density. */
  best: Float64Array;
  fit: Fit;
  rounds: RoundRecord[];
  simulations: number;
  /** The posterior had stopped narrowing before the budget ran out. */
  converged: boolean;
}

/** Of a round, the share that is simulated while the networks learn from the rest, to keep the workers busy. */
const OVERLAP = 0.375;
const SEARCH = { cycles: 3, noiseNetworks: 1, walkers: 600 };
const FINAL = { cycles: 5, noiseNetworks: 3, walkers: 2000 };

/**
 * While the fit changes, a third come from the posterior itself. A narrow region that fits better than a vast one
 * shows there first, and might never outweigh it in the broadened posterior.
 */
async function nextThetas(
  { target, posterior, proposal }: Estimate,
  { count, isChanging }: { count: number; isChanging: boolean },
  key: Key,
): Promise<Float64Array[]> {
  const narrow = isChanging ? Math.floor(count / 3) : 0;
  return [
    ...(await drawFrom(target, posterior, { count: narrow, key: childKey(key, 'narrow') })),
    ...(await drawFrom(target, proposal, { count: count - narrow, key: childKey(key, 'broad') })),
  ];
}

async function finalSample(
  { target, posterior }: Estimate,
  { particles, key }: GuidedSettings,
): Promise<Pick<GuidedResult, 'thetas' | 'weights' | 'best' | 'modes'>> {
  // Walkers in the tails move seldom. With fewer passes, many particles would be copies.
  const thetas = await drawFrom(target, posterior, {
    count: particles,
    passes: 5,
    key: childKey(key, 'sample'),
  });
  const logPriors = target.prior.logDensity(thetas);
  const logDensities = target.logLikelihood(thetas).map((value, i) => value + logPriors[i]);
  const best = thetas[logDensities.indexOf(logDensities.reduce((a, b) => Math.max(a, b)))];
  return { thetas, weights: new Float64Array(particles).fill(1 / particles), best, modes: modesOf(thetas) };
}

export async function guided(problem: Problem, settings: GuidedSettings): Promise<GuidedResult> {
  const { prior, earlyPrior, simulator, observed } = problem;
  const { particles, key } = settings;
  if (!Array.from(observed).every(Number.isFinite))
    throw new RangeError('The observed summaries must all be finite.');
  const { size, earlyRounds, next } = scheduleOf(prior.bounds.length, settings, earlyPrior !== undefined);
  const roughRounds = problem.offersRough ? earlyRounds : 0;
  const history: Simulation[][] = [];
  const rounds: RoundRecord[] = [];
  const priorOf = (round: number): Prior => (round < earlyRounds && earlyPrior) || prior;
  let thetas = priorOf(0).sample(size, childKey(key, 'prior'));
  let [simulations, isLast, converged, isChanging] = [0, false, false, false];
  let before: Estimate | undefined;
  for (let round = 0; ; round++) {
    // The first round has nothing before it to learn from, and the last nothing after it to wait for.
    const partOf = (i: number): string =>
      round > 0 && !isLast && (i * OVERLAP) % 1 < OVERLAP ? 'late' : 'early';
    const simulate = (part: string): Promise<Simulation[]> =>
      runSimulations(simulator, {
        stage: `search-${round}-${part}`,
        thetas: thetas.filter((_, i) => partOf(i) === part),
        key,
        summaryCount: observed.length,
        rough: round < roughRounds,
      });
    const early = await simulate('early');
    usable(early);
    // Rough simulations serve until a whole round has replaced them.
    const known = [...history.slice(round > roughRounds || isLast ? roughRounds : 0), early];
    const effort = isLast ? { ...FINAL, walkers: clamp(particles, SEARCH.walkers, FINAL.walkers) } : SEARCH;
    const knowledge = { observed, newest: known.slice(-2).flat(), older: known.slice(0, -2).flat(), before };
    const [late, estimate] = await Promise.all([
      early.length < thetas.length ? simulate('late') : [],
      estimatePosterior(
        { ...knowledge, prior: isLast ? prior : priorOf(round + 1) },
        { ...effort, isLast, widens: isLast || round > earlyRounds, key: childKey(key, 'estimate', round) },
      ),
    ]);
    history.push([...early, ...late]);
    simulations += thetas.length;
    const { fit, information, logEvidence, logEvidenceSd, proposes } = estimate;
    const near = within(proposes, history.slice(roughRounds).flat()).length;
    const record = { simulations, misfit: fit.chiSquare / fit.degrees, logVolume: -information };
    rounds.push(record);
    if (isLast) {
      settings.onRound?.(record, simulations);
      // A posterior that a few simulations cannot resolve stands still too.
      converged ||=
        !isChanging && within(proposes, early).length > early.length / 2 && near >= Math.min(particles, size);
      const sample = await finalSample(estimate, settings);
      return { ...sample, logEvidence, logEvidenceSd, fit, rounds, simulations, converged };
    }
    // With few summaries the evidence has a tiny error, but a change of less than 1 still means nothing.
    const change = Math.abs(estimate.logLikelihood - (before?.logLikelihood ?? -Infinity));
    isChanging = change > Math.max(1, 2 * logEvidenceSd);
    const coming = next({ round, simulations, near, information, isChanging });
    settings.onRound?.(record, coming.forecast);
    ({ isLast, converged } = coming);
    thetas = await nextThetas(estimate, { ...coming, isChanging }, childKey(key, 'draw', round));
    before = estimate;
  }
}

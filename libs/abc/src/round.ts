// One round of sequential neural likelihood estimation (Papamakarios, Sterratt and Murray 2019): draw parameters from
// a broadened posterior, simulate them, and learn the likelihood again. A likelihood does not depend on where its
// simulations were drawn, so nothing has to be reweighted.
import { childKey, clamp, type Key, range, type Vector } from '@spicule/numerics';
import { type Estimate, estimatePosterior, within } from './posterior';
import type { Prior } from './prior';
import { nextRound, type Progress, type Schedule } from './schedule';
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
  /** Simulations that exist already. They serve wherever the search comes. */
  known?: Simulation[];
  /** Takes the place of the first round. */
  start?: Simulation[];
}

/** All that a round hands to the next. */
export interface Search {
  /** The simulations of each round. */
  history: Simulation[][];
  /** All but the rough ones. */
  whole: Simulation[];
  estimate: Estimate;
  progress: Progress;
  isOver: boolean;
}

/** Of a round, the share that is simulated while the networks learn from the rest, to keep the workers busy. */
const OVERLAP = 3 / 8;
/** A searching round only has to aim the next. The last one's fit is the result, so it trains up to 4 times as long. */
const SEARCH = { cycles: 3, noiseNetworks: 1, walkers: 600 };
const FINAL = { cycles: 5, noiseNetworks: 3, walkers: 2000 };

/**
 * While the fit changes, a third come from the posterior itself. A narrow region that fits better than a vast one
 * shows there first, and might never outweigh it in the broadened posterior.
 */
async function propose({ estimate, progress }: Search, count: number, key: Key): Promise<Float64Array[]> {
  const { target, posterior, proposal } = estimate;
  const narrow = progress.isChanging ? Math.floor(count / 3) : 0;
  return [
    await drawFrom(target, posterior, { count: narrow, key: childKey(key, 'narrow') }),
    await drawFrom(target, proposal, { count: count - narrow, key: childKey(key, 'broad') }),
  ].flatMap(({ thetas }) => thetas);
}

/** The same search and key give the same round. The first round has no `search` before it. */
export async function step(problem: Problem, schedule: Schedule, key: Key, search?: Search): Promise<Search> {
  const { prior, earlyPrior = prior, simulator, observed, known = [], start } = problem;
  const { earlyRounds } = schedule;
  const [past, before] = [search?.history ?? [], search?.estimate];
  const round = past.length;
  const { count, isLast } = nextRound(schedule, search?.progress);
  const priorOf = (index: number): Prior => (index < earlyRounds && !isLast ? earlyPrior : prior);
  const thetas = search
    ? await propose(search, count, childKey(key, 'draw', round - 1))
    : priorOf(0).sample(count, childKey(key, 'prior'));

  // The first round has nothing before it to learn from, and the last nothing after it to wait for.
  const parts = range(count).map((i) =>
    search && !isLast && (i * OVERLAP) % 1 < OVERLAP ? 'late' : 'early',
  );
  const roughRounds = problem.offersRough ? earlyRounds : 0;
  const simulate = (part: string): Promise<Simulation[]> =>
    runSimulations(simulator, {
      stage: `search-${round}-${part}`,
      thetas: thetas.filter((_, i) => parts[i] === part),
      key,
      summaryCount: observed.length,
      rough: round < roughRounds,
    });
  const early = (!search && start) || (await simulate('early'));
  usable(early);

  // Rough simulations serve until a whole round has replaced them.
  const batches = [...past.slice(round > roughRounds || isLast ? roughRounds : 0), early];
  const training = isLast
    ? { ...FINAL, walkers: clamp(schedule.particles, SEARCH.walkers, FINAL.walkers) }
    : SEARCH;
  const [late, estimate] = await Promise.all([
    parts.includes('late') ? simulate('late') : [],
    estimatePosterior(
      { prior: priorOf(round + 1), observed, batches, known, before },
      { ...training, isLast, widens: isLast || round > earlyRounds, key: childKey(key, 'estimate', round) },
    ),
  ]);

  const history = [...past, [...early, ...late]];
  const change = Math.abs(estimate.logLikelihood - (before?.logLikelihood ?? -Infinity));
  const progress = {
    round,
    simulations: history.flat().length - (start?.length ?? 0),
    near: within(estimate.proposes, [...known, ...history.slice(roughRounds).flat()]).length,
    information: estimate.information,
    // With few summaries the evidence has a tiny error, but a change of less than 1 still means nothing.
    isChanging: change > Math.max(1, 2 * estimate.logEvidenceSd),
  };
  return {
    history,
    whole: [...known, ...history.slice(roughRounds).flat()],
    estimate,
    progress,
    isOver: isLast,
  };
}

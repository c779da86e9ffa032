// How large the guided sampler's rounds are, and when they end.
import { clamp } from '@spicule/numerics';

export interface Budget {
  /** The size of the posterior sample. The rounds end when at least as many simulations lie in and around it. */
  particles: number;
  maxSimulations: number;
}

export interface Schedule extends Budget {
  dimension: number;
  /** Of a round, while the posterior is still on the move. */
  size: number;
  earlyRounds: number;
  leastRounds: number;
}

/** Where the search stands after a round. */
export interface Progress {
  round: number;
  /** So far, and those of them that lie in and around the posterior. */
  simulations: number;
  near: number;
  /** ln of the factor by which the posterior is smaller than the prior. */
  information: number;
  /** The round changed the fit by more than its error. */
  isChanging: boolean;
}

/** Set by trial on the paper's model, which has at most so many parameters. More need larger rounds, in proportion. */
const USUAL = { parameters: 12, round: 550 };
/** The first rounds only have to find the way. They may be rough, and cannot tell a misfit from a poor emulator. */
const EARLY_ROUNDS = 6;
/** Without noise a posterior would narrow for ever. It stops at e⁻¹⁴, a millionth, of the prior in each parameter. */
const MOST_INFORMATION = 14;

const growthOf = (dimension: number): number => Math.max(1, dimension / USUAL.parameters);
const fullRound = (dimension: number): number => Math.round(USUAL.round * growthOf(dimension));
export const leastGuidedParticles = (dimension: number): number => 8 * dimension;
/** A small budget is cut into smaller rounds, down to this size: rounds find the ridge better than simulations do. */
const LEAST_ROUND = 100;
const leastRound = (dimension: number): number => Math.max(LEAST_ROUND, 4 * dimension);
export const leastGuidedSimulations = (dimension: number): number => 2 * leastRound(dimension);

/** Well above what a run needs, so that it ends only one that does not settle. */
export const usualGuidedBudget = (dimension: number, particles: number): number =>
  Math.round(growthOf(dimension) * (10_000 + 3 * particles));

export function scheduleOf(dimension: number, budget: Budget, hasEarlyPrior = false): Schedule {
  const { particles, maxSimulations } = budget;
  const [fewest, smallest] = [leastGuidedParticles(dimension), leastGuidedSimulations(dimension)];
  if (!(particles >= fewest && maxSimulations >= smallest))
    throw new RangeError(
      `${dimension} parameters need at least ${fewest} particles and ${smallest} simulations.`,
    );
  const share = Math.ceil(maxSimulations / (EARLY_ROUNDS + 1));
  const size = clamp(share, leastRound(dimension), fullRound(dimension));
  const earlyRounds = Math.min(EARLY_ROUNDS, Math.floor(maxSimulations / size / 3));
  // The simulations spread only a little in a round, so it takes several to reach all that the true prior allows.
  const leastRounds = hasEarlyPrior ? 1.5 * earlyRounds : earlyRounds;
  return { particles, maxSimulations, dimension, size, earlyRounds, leastRounds };
}

const isExact = ({ dimension }: Schedule, { information }: Progress): boolean =>
  information > MOST_INFORMATION * dimension;

/** The simulations that are still to be made in and around the posterior. */
const missing = (schedule: Schedule, progress: Progress): number =>
  isExact(schedule, progress)
    ? 0
    : Math.round(schedule.particles * growthOf(schedule.dimension)) - progress.near;

/** The stopping rule: the posterior stands still, and one round of `count` would make all that is missing. */
function mayStop(schedule: Schedule, progress: Progress, count: number): boolean {
  const { round, near, isChanging } = progress;
  const isStill = isExact(schedule, progress) || !isChanging;
  return (
    isStill && round >= schedule.leastRounds && near >= schedule.size && missing(schedule, progress) <= count
  );
}

/** The last round either reaches the goal, or uses up the budget. */
export function nextRound(
  schedule: Schedule,
  progress?: Progress,
): { count: number; isLast: boolean; reachesGoal: boolean } {
  const { size, particles, maxSimulations } = schedule;
  if (!progress) return { count: size, isLast: false, reachesGoal: false };
  // Once the posterior stands still, rounds double: there is little left to learn about where to simulate.
  const wanted = Math.max(
    size,
    Math.min(progress.near, missing(schedule, progress), Math.ceil(particles / 2)),
  );
  const left = maxSimulations - progress.simulations;
  const reachesGoal = wanted <= left && mayStop(schedule, progress, wanted);
  const count = left < wanted + size / 2 ? left : wanted;
  return { count, isLast: reachesGoal || count === left, reachesGoal };
}

/** The best guess at the number of simulations in the whole run. */
export function forecast(schedule: Schedule, progress: Progress): number {
  const { count, isLast } = nextRound(schedule, progress);
  const searching = Math.max(1, schedule.earlyRounds + 2 - progress.round) * schedule.size;
  const ahead = isLast ? count : Math.max(missing(schedule, progress), count) + searching;
  return Math.min(schedule.maxSimulations, progress.simulations + ahead);
}

/**
 * Whether the last round, from `before` to `after`, leaves a posterior to trust. One that is learnt from less than
 * a full round stands still too, but only because so few simulations cannot resolve it.
 * @param shareInside of that round's simulations, those that lie in and around the final posterior
 */
export function hasConverged(
  schedule: Schedule,
  before: Progress,
  after: Progress,
  shareInside: number,
): boolean {
  const { count, reachesGoal } = nextRound(schedule, before);
  const isStill = reachesGoal || (!before.isChanging && shareInside > 0.5);
  return isStill && (reachesGoal ? before.near + count : after.near) >= fullRound(schedule.dimension);
}

// How large the guided sampler's rounds are, and when they end.
import { clamp } from '@spicule/numerics';

export interface Budget {
  /** The size of the posterior sample. The rounds end when at least as many simulations lie in and around it. */
  particles: number;
  maxSimulations: number;
}

export interface Progress {
  round: number;
  /** So far, and those of them that lie in and around the posterior. */
  simulations: number;
  near: number;
  /** ln of the factor by which the posterior is smaller than the prior. */
  information: number;
  /** The last round changed the fit by more than twice its error. */
  isChanging: boolean;
}

export interface Schedule {
  /** Of a round, while the posterior is still on the move. */
  size: number;
  earlyRounds: number;
  /** The next round has `count` simulations. `forecast` is the best guess at those of the whole run. */
  next(progress: Progress): { count: number; isLast: boolean; converged: boolean; forecast: number };
}

/** For as many parameters as the paper's model has. Rounds and the simulations that are needed grow with more. */
const USUAL = { parameters: 12, round: 550 };
/** A small budget is cut into smaller rounds, down to this size: rounds find the ridge better than simulations do. */
const LEAST_ROUND = 100;
/** The first rounds only have to find the way. They may be rough, and cannot tell a misfit from a poor emulator. */
const EARLY_ROUNDS = 6;
/** Without noise a posterior would narrow for ever. It stops at about a millionth of the prior in each parameter. */
const MOST_INFORMATION = 14;

export const leastGuidedParticles = (dimension: number): number => 8 * dimension;

const leastRound = (dimension: number): number => Math.max(LEAST_ROUND, leastGuidedParticles(dimension));

export const leastGuidedSimulations = (dimension: number): number => 2 * leastRound(dimension);

const growthOf = (dimension: number): number => Math.max(1, dimension / USUAL.parameters);

/** Well above what a run needs, so that it ends only one that does not settle. */
export const usualGuidedBudget = (dimension: number, particles: number): number =>
  Math.round(growthOf(dimension) * (10_000 + 3 * particles));

export function scheduleOf(
  dimension: number,
  { particles, maxSimulations }: Budget,
  hasEarlyPrior = false,
): Schedule {
  const [fewest, smallest] = [leastGuidedParticles(dimension), leastGuidedSimulations(dimension)];
  if (!(particles >= fewest && maxSimulations >= smallest))
    throw new RangeError(
      `${dimension} parameters need at least ${fewest} particles and ${smallest} simulations.`,
    );
  const growth = growthOf(dimension);
  const share = Math.ceil(maxSimulations / (EARLY_ROUNDS + 1));
  const size = clamp(share, leastRound(dimension), Math.round(USUAL.round * growth));
  const earlyRounds = Math.min(EARLY_ROUNDS, Math.floor(maxSimulations / size / 3));
  // The simulations spread only a little in a round, so it takes several to reach all that the true prior allows.
  const leastRounds = hasEarlyPrior ? 1.5 * earlyRounds : earlyRounds;
  return {
    size,
    earlyRounds,
    next({ round, simulations, near, information, isChanging }) {
      const isExact = information > MOST_INFORMATION * dimension;
      const missing = isExact ? 0 : Math.round(particles * growth) - near;
      // Once the posterior stands still, rounds double: there is little left to learn about where to simulate.
      const wanted = Math.max(size, Math.min(near, missing, Math.ceil(particles / 2)));
      const left = maxSimulations - simulations;
      const isSettled = round >= leastRounds && near >= size && (isExact || !isChanging);
      const converged = isSettled && missing <= wanted && wanted <= left;
      const count = left < wanted + size / 2 ? left : wanted;
      const isLast = converged || count === left;
      const ahead = isLast ? count : Math.max(missing, count) + Math.max(1, earlyRounds + 2 - round) * size;
      return { count, isLast, converged, forecast: Math.min(maxSimulations, simulations + ahead) };
    },
  };
}

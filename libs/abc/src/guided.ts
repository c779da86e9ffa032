// Finds the ridge with an emulator, then lets APMC sample it with real simulations.
import { childKey, type Key } from '@spicule/numerics';
import { type GenerationRecord, leastParticles } from './apmc';
import { hasFewSummaries } from './compression';
import { finish, KEEP_SHARE, type WeightedSample } from './finish';
import type { Fit } from './fit';
import { findRival, MOST_SCOUTING_SIMULATIONS, type Rival } from './rivals';
import { LEAST_SEARCH_SIMULATIONS, type Problem, type RoundRecord, search } from './search';

export interface GuidedSettings {
  /** APMC's N; half of them make the posterior. A small budget lowers it. */
  particles: number;
  maxSimulations: number;
  key: Key;
  /** APMC stops once no mean or standard deviation moves by this share of a standard deviation. 0 turns that off. */
  settledWithin?: number;
  onRound?(record: RoundRecord): void;
}

export interface GuidedResult extends WeightedSample {
  fit: Fit;
  rounds: RoundRecord[];
  generations: GenerationRecord[];
  simulations: number;
  /** The search had stopped narrowing before its share of the budget ran out. */
  converged: boolean;
  /** A distant solution that fits about as well. It is sought only with simulations that the sampler has left over. */
  rival?: Rival;
}

/** The regression needs several particles for each of its slopes. */
export function leastGuidedParticles(dimension: number): number {
  return Math.max(leastParticles(dimension, KEEP_SHARE), 8 * dimension);
}

export function leastGuidedSimulations(dimension: number): number {
  return 2 * Math.max(LEAST_SEARCH_SIMULATIONS, leastGuidedParticles(dimension));
}

export async function guided(problem: Problem, settings: GuidedSettings): Promise<GuidedResult> {
  const { maxSimulations, key, settledWithin = 0.15 } = settings;
  const dimension = problem.prior.bounds.length;
  const [fewestParticles, fewestSimulations] = [
    leastGuidedParticles(dimension),
    leastGuidedSimulations(dimension),
  ];
  if (!Array.from(problem.observed).every(Number.isFinite))
    throw new RangeError('The observed summaries must all be finite.');
  if (!(settings.particles >= fewestParticles && maxSimulations >= fewestSimulations)) {
    throw new RangeError(
      `${dimension} parameters need at least ${fewestParticles} particles and ${fewestSimulations} simulations.`,
    );
  }
  const particles = Math.min(settings.particles, Math.floor(maxSimulations / 2));
  const found = await search(problem, {
    ...settings,
    maxSimulations: maxSimulations - particles,
    key: childKey(key, 'search'),
  });
  const searched = found.rounds[found.rounds.length - 1].simulations;
  const { likelihood, ...result } = await finish(problem, found, {
    particles,
    maxSimulations: maxSimulations - searched,
    settledWithin,
    key: childKey(key, 'finish'),
  });
  const generations = result.generations.map((record) => ({
    ...record,
    simulations: searched + record.simulations,
  }));
  const sampled = generations[generations.length - 1].simulations;
  const solution = { posterior: result, best: result.fit.best, likelihood, emulator: found.emulator };
  const scouting =
    sampled + MOST_SCOUTING_SIMULATIONS <= maxSimulations && !hasFewSummaries(likelihood, dimension)
      ? await findRival(problem, solution, childKey(key, 'scouting'))
      : { simulations: 0 };
  return {
    ...result,
    ...scouting,
    generations,
    rounds: found.rounds,
    converged: found.converged,
    simulations: sampled + scouting.simulations,
  };
}

// Finds the region that fits, by rounds of simulating and emulating.
import { childKey, covariance, type Key, logVolume, type Vector } from '@spicule/numerics';
import { type Emulator, fitLikelihood, initialEmulator, trainEmulator } from './emulator';
import type { Prior } from './prior';
import { runSimulations, type Simulation, type Simulator, succeeded } from './simulator';
import { fitWorkingPrior, type WorkingPrior } from './working-prior';

export interface Problem {
  prior: Prior;
  simulator: Simulator;
  observed: Vector;
}

export interface RoundRecord {
  simulations: number;
  /** The best χ² for each summary. */
  misfit: number;
  /** ln of the region's volume over the prior's. */
  logVolume: number;
}

export interface SearchResult {
  region: WorkingPrior;
  rounds: RoundRecord[];
  /** The region had stopped shrinking before the rounds ran out. */
  converged: boolean;
}

export interface SearchSettings {
  maxSimulations: number;
  key: Key;
  onRound?(record: RoundRecord): void;
}

const ROUND_SIZE = 1000;
const MIN_ROUNDS = 4;
const MAX_ROUNDS = 10;
/** The first rounds only have to find the way. */
const ROUGH_ROUNDS = 2;
/** Simulated while the network trains on the rest, which keeps the workers busy and measures its error. */
const HELD_OUT_SHARE = 0.3;
const STEPS_PER_SIMULATION = 5;
/** The working prior is about √6 times as wide as the posterior. */
const FLATTENING = 6;
/** The search ends when a round narrows the average coordinate by less than this share. */
const SETTLED_SHRINKAGE = 0.08;
export const LEAST_SEARCH_SIMULATIONS = 100;

/** Old rounds stay in, or the network would invent modes far away. The two newest count as much as all the rest. */
function trainingSet(rounds: Simulation[][]): Simulation[] {
  const repeats = Math.max(1, rounds.length - 2);
  return [...rounds.flat(), ...Array.from({ length: repeats - 1 }, () => rounds.slice(-2).flat()).flat()];
}

export async function search(
  { prior, simulator, observed }: Problem,
  settings: SearchSettings,
): Promise<SearchResult> {
  const { maxSimulations, key } = settings;
  const roundCount = Math.min(
    MAX_ROUNDS,
    Math.max(
      Math.floor(maxSimulations / ROUND_SIZE),
      Math.min(5, Math.floor(maxSimulations / LEAST_SEARCH_SIMULATIONS)),
    ),
  );
  const size = Math.min(ROUND_SIZE, Math.floor(maxSimulations / roundCount));
  const cut = Math.round(size * (1 - HELD_OUT_SHARE));
  const rounds: Simulation[][] = [];
  const records: RoundRecord[] = [];
  let thetas = prior.sample(size, childKey(key, 'prior'));
  const priorVolume = logVolume(covariance(thetas));
  let emulator: Emulator | undefined;
  for (let round = 0; ; round++) {
    const rough = round < Math.min(ROUGH_ROUNDS, roundCount - 2);
    const simulate = async (part: string, batch: Float64Array[]): Promise<Simulation[]> => {
      const stage = `search-${round}-${part}`;
      const usable = (
        await runSimulations(simulator, { stage, thetas: batch, key, summaryCount: observed.length, rough })
      ).filter(succeeded);
      if (usable.length >= 5) return usable;
      throw new RangeError(
        `Only ${usable.length} of ${batch.length} simulations gave finite summaries. Mend the simulator, or narrow the prior.`,
      );
    };
    const fresh = await simulate('training', thetas.slice(0, cut));
    emulator ??= initialEmulator(fresh, key);
    const [heldOut, trained]: [Simulation[], Emulator] = await Promise.all([
      simulate('held-out', thetas.slice(cut)),
      trainEmulator(
        emulator,
        trainingSet([...rounds, fresh]),
        STEPS_PER_SIMULATION * Math.max(size, 300),
        childKey(key, 'train', round),
      ),
    ]);
    emulator = trained;
    // Once the region changes little, the round before helps to measure the noise.
    const recent =
      round > ROUGH_ROUNDS &&
      records[round - 2].logVolume - records[round - 1].logVolume < 0.3 * prior.bounds.length
        ? [...rounds[round - 1], ...fresh]
        : fresh;
    rounds.push([...fresh, ...heldOut]);
    const likelihood = fitLikelihood(emulator, { observed, recent, heldOut });
    const region = await fitWorkingPrior(prior, likelihood, FLATTENING, childKey(key, 'temper', round));
    const record = {
      simulations: (round + 1) * size,
      misfit: Math.min(...likelihood.chiSquares(region.walkers)) / likelihood.degrees,
      logVolume: logVolume(covariance(region.walkers)) - priorVolume,
    };
    const shrinkage = ((records.at(-1)?.logVolume ?? 0) - record.logVolume) / prior.bounds.length;
    records.push(record);
    settings.onRound?.(record);
    const converged = Math.abs(shrinkage) < SETTLED_SHRINKAGE;
    if ((converged && records.length >= MIN_ROUNDS) || records.length === roundCount)
      return { region, rounds: records, converged };
    thetas = region.sample(size, childKey(key, 'draw', round));
  }
}

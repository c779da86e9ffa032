// Finds the region that fits, by rounds of simulating and emulating.
import {
  childKey,
  covariance,
  type Key,
  logVolume,
  median,
  quantiles,
  range,
  type Vector,
} from '@spicule/numerics';
import { type Emulator, initialEmulator, modelOf, trainFurther } from './emulator';
import { fitLikelihood, type Likelihood, logLikelihoodOf } from './likelihood';
import { fitLocalModel } from './local-model';
import { type MeanModel, squaredErrors } from './mean-model';
import type { Prior } from './prior';
import { runSimulations, type Simulation, type Simulator, usable } from './simulator';
import { fitWorkingPrior, type WorkingPrior } from './working-prior';

export interface Problem {
  prior: Prior;
  simulator: Simulator;
  observed: Vector;
}

export interface RoundRecord {
  /** So far. */
  simulations: number;
  /** The best χ² for each summary. */
  misfit: number;
  /** ln of the region's volume over the prior's. */
  logVolume: number;
}

export interface SearchResult {
  region: WorkingPrior;
  /** The best in the region. */
  model: MeanModel;
  /** Smooth over the whole prior. */
  emulator: MeanModel;
  /** Those of the rounds that were not rough. */
  simulations: Simulation[];
  rounds: RoundRecord[];
  /** The region had stopped shrinking before the rounds ran out. */
  converged: boolean;
}

export interface SearchSettings {
  maxSimulations: number;
  key: Key;
  onRound?(record: RoundRecord): void;
}

export const LEAST_SEARCH_SIMULATIONS = 100;
const ROUND_SIZE = 800;
const MIN_ROUNDS = 4;
const MAX_ROUNDS = 14;
/** The first rounds only have to find the way. */
const ROUGH_ROUNDS = 2;
/** Simulated while the networks train on the rest, which keeps the workers busy and measures their error. */
const HELD_OUT_SHARE = 0.35;
const STEPS_PER_SIMULATION = 4;
/** The working prior is at least √5 times as wide as the posterior. */
const LEAST_FLATTENING = 5;
/** For each early round. The emulator improves only as the region narrows, so caution must not hold it back for good. */
const FLATTENING_CAPS = [20, 14, 10, 7];
/** The truth may lie where the emulator is worse than at this share of its held-out simulations. */
const ERROR_LEVEL = 0.97;
/** The search ends when a round changes the width of the average coordinate by less than this share. */
const SETTLED_CHANGE = 0.12;

/** A small budget is cut into smaller rounds, because rounds find the ridge better than simulations do. */
function planRounds(maxSimulations: number): { count: number; size: number } {
  const small = Math.min(5, Math.floor(maxSimulations / LEAST_SEARCH_SIMULATIONS));
  const count = Math.min(MAX_ROUNDS, Math.max(small, Math.floor(maxSimulations / ROUND_SIZE)));
  return { count, size: Math.min(ROUND_SIZE, Math.floor(maxSimulations / count)) };
}

/** The emulator, and after the rough rounds a local model too. The two newest rounds count as much as all the rest. */
async function retrain(
  emulator: Emulator,
  rounds: Simulation[][],
  plan: { steps: number; white?: Vector[]; key: Key },
): Promise<{ emulator: Emulator; local?: MeanModel }> {
  const { steps, white, key } = plan;
  const newest = rounds.slice(-2).flat();
  const repeats = range(Math.max(0, Math.round(rounds.length / 2) - 2)).flatMap(() => newest);
  const trained = await trainFurther(emulator, [...rounds.flat(), ...repeats], steps, key);
  if (!white || rounds.length <= ROUGH_ROUNDS) return { emulator: trained };
  const older = rounds.slice(ROUGH_ROUNDS, -2).flat();
  const local = await fitLocalModel(modelOf(trained), { newest, older, white }, childKey(key, 'local'));
  return { emulator: trained, local };
}

/** While the region is still wide, the larger network may be the better one. */
function betterModel(models: MeanModel[], heldOut: Simulation[], white: Vector[]): MeanModel {
  const errors = models.map((model) => median(squaredErrors(model, heldOut, white)));
  return models[errors.indexOf(Math.min(...errors))];
}

/**
 * The emulator is far worse in some places than in most. The likelihood is flattened until a truth in such a place
 * would still be a typical point of the region; otherwise an early round can drop it for good.
 */
function flatteningFor(likelihood: Likelihood, thetas: Float64Array[]): number {
  const [usual, worst] = quantiles(likelihood.errors, [0.5, ERROR_LEVEL]);
  const best = Math.min(usual, ...likelihood.chiSquares(thetas));
  const half = thetas[0].length / 2;
  const drop = logLikelihoodOf(best, likelihood.degrees) - logLikelihoodOf(worst, likelihood.degrees);
  return drop / (half + Math.sqrt(half));
}

export async function search(
  { prior, simulator, observed }: Problem,
  settings: SearchSettings,
): Promise<SearchResult> {
  const { key } = settings;
  const { count, size } = planRounds(settings.maxSimulations);
  const cut = Math.round(size * (1 - HELD_OUT_SHARE));
  const steps = STEPS_PER_SIMULATION * Math.max(size, ROUND_SIZE / 2);
  const roughRounds = Math.max(0, Math.min(ROUGH_ROUNDS, count - 2));
  const rounds: Simulation[][] = [];
  const records: RoundRecord[] = [];
  let thetas = prior.sample(size, childKey(key, 'prior'));
  const priorVolume = logVolume(covariance(thetas));
  let emulator: Emulator | undefined;
  let white: Vector[] | undefined;
  for (let round = 0; ; round++) {
    const rough = round < roughRounds;
    const simulate = async (part: string, batch: Float64Array[]): Promise<Simulation[]> =>
      usable(
        await runSimulations(simulator, {
          stage: `search-${round}-${part}`,
          thetas: batch,
          key,
          summaryCount: observed.length,
          rough,
        }),
      );
    const recent = await simulate('training', thetas.slice(0, cut));
    const [heldOut, trained]: [Simulation[], Awaited<ReturnType<typeof retrain>>] = await Promise.all([
      simulate('held-out', thetas.slice(cut)),
      retrain(emulator ?? initialEmulator(recent, key), [...rounds, recent], {
        steps,
        white,
        key: childKey(key, 'train', round),
      }),
    ]);
    emulator = trained.emulator;
    rounds.push([...recent, ...heldOut]);
    const model: MeanModel =
      trained.local && white
        ? betterModel([trained.local, modelOf(emulator)], heldOut, white)
        : modelOf(emulator);
    const likelihood = fitLikelihood(model, { observed, recent, heldOut });
    white = likelihood.white;
    // A small budget has no rounds to spare for caution.
    const cap = round + MIN_ROUNDS < count ? (FLATTENING_CAPS[round] ?? 0) : 0;
    const flattening = Math.max(LEAST_FLATTENING, Math.min(flatteningFor(likelihood, thetas), cap));
    const region = await fitWorkingPrior(prior, likelihood, flattening, childKey(key, 'temper', round));
    const record = {
      simulations: (round + 1) * size,
      misfit: Math.min(...likelihood.chiSquares(region.walkers)) / likelihood.degrees,
      logVolume: logVolume(covariance(region.walkers)) - priorVolume,
    };
    // A region that is still held open has not settled, however little it has changed.
    const converged =
      flattening === LEAST_FLATTENING &&
      Math.abs((records.at(-1)?.logVolume ?? 0) - record.logVolume) < SETTLED_CHANGE * prior.bounds.length;
    records.push(record);
    settings.onRound?.(record);
    if ((converged && records.length >= MIN_ROUNDS) || records.length === count) {
      const simulations = rounds.slice(roughRounds).flat();
      return { region, model, emulator: modelOf(emulator), simulations, rounds: records, converged };
    }
    thetas = region.sample(size, childKey(key, 'draw', round));
  }
}

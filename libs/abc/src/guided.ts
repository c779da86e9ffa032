// Finds the ridge with an emulator, then lets APMC sample it with real simulations.
import {
  childKey,
  column,
  dot,
  type Key,
  effectiveSampleSize,
  mean,
  normaliseLogWeights,
  Random,
  range,
  standardDeviation,
  subtract,
  type Vector,
} from '@spicule/numerics';
import { adjust } from './adjustment';
import {
  apmc,
  type Generation,
  type GenerationRecord,
  leastParticles,
  particleWeights,
  recordOf,
} from './apmc';
import { fitCompression } from './compression';
import { logLikelihoods, plausibleChiSquare } from './emulator';
import { LEAST_SEARCH_SIMULATIONS, type Problem, type RoundRecord, search } from './search';
import { fitProposal } from './proposal';
import type { Simulator } from './simulator';
import { moveCloud } from './tempering';
import type { WorkingPrior } from './working-prior';

export interface WeightedSample {
  thetas: Float64Array[];
  /** They sum to one. */
  weights: Float64Array;
}

export interface GuidedSettings {
  /** APMC's N; half of them make the posterior. A small budget lowers it. */
  particles: number;
  maxSimulations: number;
  key: Key;
  /** APMC stops once no mean or standard deviation moves by this share of a standard deviation. 0 spends the budget. */
  settledWithin?: number;
  onRound?(record: RoundRecord): void;
}

export interface Fit {
  best: Float64Array;
  chiSquare: number;
  degrees: number;
  /** The share of simulations near the best fit that lie further from the emulator than the observation does. */
  pValue: number;
  /** The factor by which the noise was raised to match a misfit; 1 if there is none. */
  widening: number;
}

export interface GuidedResult extends WeightedSample {
  fit: Fit;
  rounds: RoundRecord[];
  generations: GenerationRecord[];
  simulations: number;
  converged: boolean;
}

const KEEP_SHARE = 0.5;
/** In many dimensions one Gaussian kernel mostly misses the ridge, and its few hits would outweigh all other particles. */
const LEAST_KERNEL_EFFICIENCY = 0.4;
const KERNEL_PROBES = 500;

export function leastGuidedSimulations(dimension: number): number {
  return 2 * Math.max(LEAST_SEARCH_SIMULATIONS, leastGuidedParticles(dimension));
}

/** The regression needs several particles for each of its slopes. */
export function leastGuidedParticles(dimension: number): number {
  return Math.max(leastParticles(dimension, KEEP_SHARE), 8 * dimension);
}

/** Anneals the walkers into the emulator's peak. */
function bestFit(problem: Problem, region: WorkingPrior, key: Key): Float64Array {
  const target = {
    prior: problem.prior,
    logLikelihood: (thetas: Float64Array[]) => logLikelihoods(region.likelihood, thetas),
  };
  const thetas = region.walkers.slice(0, 300);
  let cloud = { thetas, logLikelihoods: target.logLikelihood(thetas) };
  for (const power of [0.5, 1, 2])
    cloud = moveCloud(target, cloud, { power, moves: 50, key: childKey(key, 'anneal', 2 * power) });
  const logPosteriors = problem.prior
    .logDensity(cloud.thetas)
    .map((value, i) => value + cloud.logLikelihoods[i]);
  return cloud.thetas[logPosteriors.indexOf(Math.max(...logPosteriors))];
}

function largestChange(before: WeightedSample, after: WeightedSample): number {
  return Math.max(
    ...range(after.thetas[0].length).map((j) => {
      const [a, b] = [before, after].map(({ thetas, weights }) => [
        mean(column(thetas, j), weights),
        standardDeviation(column(thetas, j), weights),
      ]);
      return Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])) / b[1];
    }),
  );
}

/** Adjusts under the working prior, and only then reweights: the other order leaves few particles that count. */
function posteriorOf({ kept }: Generation, region: WorkingPrior): WeightedSample {
  const sample = {
    thetas: kept.map(({ theta }) => theta),
    offsets: kept.map(({ summaries }) => summaries),
    weights: particleWeights(kept),
  };
  const thetas = adjust(sample, region.bounds);
  return {
    thetas,
    weights: normaliseLogWeights(region.logCorrection(thetas).map((value, i) => value + kept[i].logWeight)),
  };
}

/** The effective share of the next generation's proposals. It needs no simulation. */
function kernelEfficiency({ kept }: Generation, region: WorkingPrior, key: Key): number {
  const proposal = fitProposal(
    kept.map(({ theta }) => theta),
    particleWeights(kept),
    region,
  );
  const { logWeights } = proposal.draw(KERNEL_PROBES, childKey(key, 'probe'));
  return effectiveSampleSize(normaliseLogWeights(logWeights)) / KERNEL_PROBES;
}

export async function guided(problem: Problem, settings: GuidedSettings): Promise<GuidedResult> {
  const { maxSimulations, key, settledWithin = 0.15 } = settings;
  const dimension = problem.prior.bounds.length;
  if (!Array.from(problem.observed).every(Number.isFinite))
    throw new RangeError('The observed summaries must all be finite.');
  if (!(
    settings.particles >= leastGuidedParticles(dimension) &&
    maxSimulations >= leastGuidedSimulations(dimension)
  )) {
    throw new RangeError(
      `${dimension} parameters need at least ${leastGuidedParticles(dimension)} particles and ${leastGuidedSimulations(dimension)} simulations.`,
    );
  }
  const particles = Math.min(settings.particles, Math.floor(maxSimulations / 2));
  const searchBudget = Math.max(maxSimulations / 2, maxSimulations - 1.5 * particles);
  const { region, rounds, converged } = await search(problem, {
    ...settings,
    maxSimulations: searchBudget,
    key: childKey(key, 'search'),
  });
  const searched = rounds[rounds.length - 1].simulations;

  const { likelihood } = region;
  const best = bestFit(problem, region, key);
  const [chiSquare] = likelihood.chiSquares([best]);
  const widening =
    chiSquare > plausibleChiSquare(likelihood.degrees) ? Math.sqrt(chiSquare / likelihood.degrees) : 1;
  const compress = await fitCompression(region, widening, childKey(key, 'compress'));
  // No simulation comes near an observation that does not fit. The best fit stands in for it, so nothing extrapolates.
  const target = compress(
    widening > 1 ? likelihood.offsets([best])[0] : new Float64Array(problem.observed.length),
  );
  const errors: number[] = [];
  const compressed: Simulator = async (batch) => {
    const results = await problem.simulator(batch);
    const emulated = likelihood.offsets(batch.thetas);
    return results.map((summaries: Vector, i) => {
      const offset = likelihood.offsetOf(summaries);
      const error = subtract(offset, emulated[i]);
      if (!Number.isFinite(dot(error, error))) return target.map(() => NaN);
      errors.push(dot(error, error));
      const random = new Random(childKey(batch.keys[i], 'widen'));
      return subtract(
        compress(offset.map((value) => value + Math.sqrt(widening ** 2 - 1) * random.normal())),
        target,
      );
    });
  };

  const generations: GenerationRecord[] = [];
  let posterior: WeightedSample | undefined;
  const finish = {
    prior: region,
    simulator: compressed,
    summaryCount: target.length,
    distance: (offset: Vector) => Math.sqrt(dot(offset, offset)),
  };
  const plan = {
    particles,
    keepShare: KEEP_SHARE,
    minAcceptance: 0.01,
    maxSimulations: maxSimulations - searched,
    key: childKey(key, 'finish'),
  };
  for await (const generation of apmc(finish, plan)) {
    const before = posterior;
    posterior = posteriorOf(generation, region);
    generations.push({ ...recordOf(generation), simulations: searched + generation.simulations });
    if (before && largestChange(before, posterior) < settledWithin) break;
    if (kernelEfficiency(generation, region, key) < LEAST_KERNEL_EFFICIENCY) break;
  }
  (globalThis as unknown as { DEBUG?: (r: unknown) => void }).DEBUG?.(region);
  const pValue = (1 + errors.filter((error) => error >= chiSquare).length) / (1 + errors.length);
  return {
    ...(posterior as WeightedSample),
    fit: { best, chiSquare, degrees: likelihood.degrees, pValue, widening },
    rounds,
    generations,
    simulations: generations[generations.length - 1].simulations,
    converged,
  };
}

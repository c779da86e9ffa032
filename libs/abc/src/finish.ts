// Samples the region that the search found, by APMC on real simulations.
import {
  childKey,
  column,
  dot,
  effectiveSampleSize,
  type Key,
  mean,
  normaliseLogWeights,
  quantiles,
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
  particleWeights,
  recordOf,
  simulateGeneration,
} from './apmc';
import { fitCompression } from './compression';
import { type Fit, judgeFit } from './fit';
import { fitLikelihood, type Likelihood } from './likelihood';
import { fitProposal, neighbourSpread } from './proposal';
import { refineModel } from './refinement';
import type { Problem, SearchResult } from './search';
import { type Simulator, usable } from './simulator';
import type { WorkingPrior } from './working-prior';

export interface WeightedSample {
  thetas: Float64Array[];
  /** They sum to one. */
  weights: Float64Array;
}

export interface FinishSettings {
  particles: number;
  maxSimulations: number;
  settledWithin: number;
  key: Key;
}

export const KEEP_SHARE = 0.5;
const MIN_ACCEPTANCE = 0.01;
/** In many dimensions one Gaussian kernel mostly misses the ridge, and its few hits would outweigh all other particles. */
const LEAST_KERNEL_EFFICIENCY = 0.4;
/** Up to here the particles are dense enough for a smaller kernel. */
const FEW_DIMENSIONS = 5;
const KERNEL_PROBES = 500;

/** From a simulation's summaries to its compressed ones, less the observation's. */
async function fitReduction(
  found: SearchResult,
  likelihood: Likelihood,
  fit: Fit,
  key: Key,
): Promise<(summaries: Vector, key: Key) => Float64Array> {
  const { best, widening } = fit;
  const compress = await fitCompression(found, likelihood, widening, childKey(key, 'compress'));
  // No simulation comes near an observation that does not fit. The best fit stands in for it, so nothing extrapolates.
  const target = compress(likelihood.offsets([best])[0].map((value) => (widening > 1 ? value : 0)));
  const added = Math.sqrt(widening ** 2 - 1);
  return (summaries, ownKey) => {
    const random = new Random(childKey(ownKey, 'widen'));
    const offset = likelihood.offsetOf(summaries).map((value) => value + added * random.normal());
    return offset.every(Number.isFinite) ? subtract(compress(offset), target) : target.map(() => NaN);
  };
}

/**
 * Adjusts under the working prior, and only then reweights: the other order leaves few particles that count.
 * @param mostCorrection a particle that was adjusted off the ridge must not gain weight by that
 */
function posteriorOf({ kept }: Generation, region: WorkingPrior, mostCorrection: number): WeightedSample {
  const sample = {
    thetas: kept.map(({ theta }) => theta),
    offsets: kept.map(({ summaries }) => summaries),
    weights: particleWeights(kept),
  };
  const thetas = adjust(sample, region.bounds);
  const logWeights = region
    .logCorrection(thetas)
    .map((value, i) => Math.min(value, mostCorrection) + kept[i].logWeight);
  return { thetas, weights: normaliseLogWeights(logWeights) };
}

/** Of any mean or standard deviation, in standard deviations. */
function largestChange(before: WeightedSample, after: WeightedSample): number {
  const moments = ({ thetas, weights }: WeightedSample, j: number): number[] => [
    mean(column(thetas, j), weights),
    standardDeviation(column(thetas, j), weights),
  ];
  const changes = range(after.thetas[0].length).map((j) => {
    const [a, b] = [moments(before, j), moments(after, j)];
    return Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])) / b[1];
  });
  return Math.max(...changes);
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

export async function finish(
  { prior, simulator, observed }: Problem,
  found: SearchResult,
  settings: FinishSettings,
): Promise<WeightedSample & { fit: Fit; likelihood: Likelihood; generations: GenerationRecord[] }> {
  const { region, model } = found;
  const { particles, key } = settings;
  const draws = region.sample(particles, childKey(key, 'prior'));
  const first = usable(
    await simulateGeneration({ simulator, summaryCount: observed.length }, draws, { index: 0, key }),
  );
  // The refined model has so few numbers to fit that the same simulations can both teach it and be judged by it.
  const likelihood = fitLikelihood(refineModel(model, first), { observed, recent: first, heldOut: first });
  const { fit, typical } = await judgeFit(prior, region, likelihood, key);
  const [mostCorrection] = quantiles(region.logCorrection(typical), [0.95]);
  const reduce = await fitReduction(found, likelihood, fit, key);

  const initial = first.map(({ theta, summaries }, i) => ({
    theta,
    summaries: reduce(summaries, childKey(key, 'first', i)),
  }));
  const reduced: Simulator = async (batch) =>
    (await simulator(batch)).map((summaries, i) => reduce(summaries, batch.keys[i]));
  const problem = {
    prior: region,
    simulator: reduced,
    summaryCount: initial[0].summaries.length,
    distance: (offset: Vector) => Math.sqrt(dot(offset, offset)),
  };
  const few = prior.bounds.length <= FEW_DIMENSIONS;
  const generations: GenerationRecord[] = [];
  let posterior: WeightedSample | undefined;
  for await (const generation of apmc(
    problem,
    {
      ...settings,
      keepShare: KEEP_SHARE,
      minAcceptance: MIN_ACCEPTANCE,
      ...(few && { spread: neighbourSpread }),
    },
    initial,
  )) {
    const before = posterior;
    posterior = posteriorOf(generation, region, mostCorrection);
    generations.push(recordOf(generation));
    if (before && largestChange(before, posterior) < settings.settledWithin) break;
    if (!few && kernelEfficiency(generation, region, key) < LEAST_KERNEL_EFFICIENCY) break;
  }
  return { ...(posterior as WeightedSample), fit, likelihood, generations };
}

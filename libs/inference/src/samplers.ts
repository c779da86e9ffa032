// The two methods.
import {
  apmc,
  type Fit,
  type Generation,
  type GenerationRecord,
  guided,
  type KnownSimulations,
  leastGuidedParticles,
  leastGuidedSimulations,
  leastParticles,
  particleWeights,
  recordOf,
  type RoundRecord,
  runSimulations,
  type Simulator,
  usualGuidedBudget,
  type WeightedSample,
} from '@spicule/abc';
import { InputError, setting } from '@spicule/messages';
import { dot, type Key, median, range, subtract, type Vector } from '@spicule/numerics';
import type { Space } from './problem/space';
import type { RunSettings } from './settings';

export interface Sampling extends WeightedSample {
  /** How many independent draws the particles are worth. */
  ess: number;
  best: Float64Array;
  /** The emulator's test of fit, which only the guided method has. */
  fit?: Fit;
  /** The indices of the particles in each mode, the largest first. The paper's method does not look for modes. */
  modes?: number[][];
  /** ln of the density of the observed summaries, and its standard error. */
  logEvidence?: number;
  logEvidenceSd?: number;
  /** The guided method's simulations, but for the rough ones. */
  kept?: KnownSimulations['simulations'];
  rounds: RoundRecord[];
  generations: GenerationRecord[];
  /** Why the sampler stopped short, and what to do, if it did. */
  stalled?: string;
}

export interface SamplingRequest {
  space: Space;
  simulator: Simulator;
  observed: Vector;
  /** Whether the simulator answers a rough batch sooner. */
  offersRough?: boolean;
  known?: KnownSimulations;
  settings: Pick<RunSettings, 'particles' | 'maxSimulations'>;
  key: Key;
  /** The best guess so far at the number of simulations in the whole run. */
  onForecast(simulations: number): void;
}

const PAPER = { keepShare: 0.7, minAcceptance: 0.05 };
/** The paper's sampler has stalled if its tolerance is this many times the distance that noise alone gives. */
const STALLED_TOLERANCE = 3;
const NOISE_PROBES = 20;

export function checkSamplerSettings(
  { method, particles, maxSimulations }: RunSettings,
  dimension: number,
): void {
  const fewest =
    method === 'paper' ? leastParticles(dimension, PAPER.keepShare) : leastGuidedParticles(dimension);
  if (particles < fewest)
    throw new InputError(
      `${particles} particles are too few for ${dimension} parameters.`,
      `Give ${setting('particles', fewest)} or more.`,
    );
  const smallest = method === 'paper' ? particles : leastGuidedSimulations(dimension);
  if ((maxSimulations ?? Infinity) < smallest) {
    const or = method === 'paper' ? `, or lower ${setting('particles')}` : '';
    throw new InputError(
      `${maxSimulations} simulations are too few for the ${method} method to start.`,
      `Give ${setting('maxSimulations', smallest)} or more${or}.`,
    );
  }
}

export async function sampleGuided({
  space,
  simulator,
  observed,
  offersRough,
  known,
  settings,
  key,
  onForecast,
}: SamplingRequest): Promise<Sampling> {
  const maxSimulations =
    settings.maxSimulations ?? usualGuidedBudget(space.prior.bounds.length, settings.particles);
  onForecast(Math.min(maxSimulations, 2 * settings.particles));
  const { converged, ...result } = await guided(
    { prior: space.prior, earlyPrior: space.earlyPrior, simulator, observed, offersRough, known },
    { particles: settings.particles, maxSimulations, key, onRound: (_, forecast) => onForecast(forecast) },
  );
  const stalled = `The search had too few simulations to settle, so every number may be wrong: too narrow, too wide or in the wrong place. Do not quote any. Raise ${setting('maxSimulations')}, or narrow the priors.`;
  return { ...result, generations: [], ...(!converged && { stalled }) };
}

function euclidean(a: Vector, b: Vector): number {
  const difference = subtract(a, b);
  return Math.sqrt(dot(difference, difference));
}

export async function samplePaper({
  space,
  simulator,
  observed,
  settings,
  key,
  onForecast,
}: SamplingRequest): Promise<Sampling> {
  const { particles } = settings;
  const maxSimulations = settings.maxSimulations ?? Infinity;
  const problem = {
    prior: space.prior,
    simulator,
    summaryCount: observed.length,
    distance: (summaries: Vector) => euclidean(summaries, observed),
  };
  const generations: GenerationRecord[] = [];
  let last: Generation | undefined;
  // Nobody knows when acceptance will fall to 5%; it has taken about 30 times N.
  onForecast(Math.min(maxSimulations, 30 * particles));
  for await (last of apmc(problem, { ...PAPER, particles, maxSimulations, key })) {
    generations.push(recordOf(last));
    onForecast(Math.min(maxSimulations, Math.max(30 * particles, last.simulations + 2 * particles)));
  }
  const { kept, tolerance, simulations } = last as Generation;
  const sampling = {
    thetas: kept.map(({ theta }) => theta),
    weights: particleWeights(kept),
    ess: generations[generations.length - 1].ess,
    best: kept[0].theta,
    rounds: [],
    generations,
  };
  if (simulations + NOISE_PROBES > maxSimulations) {
    return {
      ...sampling,
      stalled: `The simulations ran out before the sampler had finished, so the posterior is wider than the data allow. Raise ${setting('maxSimulations')}, or use ${setting('method', 'guided')}.`,
    };
  }
  const thetas = range(NOISE_PROBES).map(() => sampling.best);
  const probes = await runSimulations(simulator, {
    stage: 'noise',
    thetas,
    key,
    summaryCount: observed.length,
  });
  const ratio =
    tolerance / median(probes.slice(1).map(({ summaries }, i) => euclidean(summaries, probes[i].summaries)));
  const stalled = `The sampler stopped at a tolerance ${ratio.toFixed(0)} times the distance that noise alone gives, so the posterior is wider than the data allow. Use ${setting('method', 'guided')}, or narrow the priors.`;
  return { ...sampling, ...(ratio > STALLED_TOLERANCE && { stalled }) };
}

import { guided, type GuidedResult, independentPrior, type Marginal, type Simulator } from '@spicule/abc';
import { useBackend } from '@spicule/devices';
import { estimates } from '@spicule/inference';
import { InputError } from '@spicule/messages';
import { effectiveSampleSize, meanRow, Random, seedKey } from '@spicule/numerics';
import { z } from 'zod';
import type * as api from './api';

const LEAST_ESS = 200;
const FALSE_ALARM = 0.002;

const optionsShape = z.strictObject({
  priors: z.record(
    z.string(),
    z.union(
      [
        z.strictObject({ min: z.number(), max: z.number() }),
        z.strictObject({ mean: z.number(), sd: z.number() }),
      ],
      'expected { min, max } or { mean, sd }',
    ),
  ),
  simulator: z.custom((value) => typeof value === 'function', 'expected a function'),
  observed: z.preprocess((values) => Array.from(Object(values)), z.array(z.number()).min(1)),
  particles: z.int().min(1).default(6000),
  maxSimulations: z.int().min(1).default(20_000),
  seed: z.int().min(0).default(1),
});

function warningsOf({ converged, fit, modes, thetas }: GuidedResult, ess: number): api.Posterior['warnings'] {
  const warn = (condition: boolean, code: string, message: string): api.Posterior['warnings'] =>
    condition ? [{ code, message }] : [];
  const describe = (members: number[]): string => {
    const centre = Array.from(meanRow(members.map((i) => thetas[i])), (x) => x.toPrecision(3));
    return `${Math.round((100 * members.length) / thetas.length)}% near ${centre.join(', ')}`;
  };
  return [
    ...warn(
      fit.pValue < FALSE_ALARM,
      'model-mismatch',
      'No parameters reproduce the observed summaries. The result is the best fit.',
    ),
    ...warn(
      modes.length > 1,
      'rival-solution',
      `The posterior has ${modes.length} separate modes, and the estimates span them all. In the order of the priors: ${modes.map(describe).join('; ')}.`,
    ),
    ...warn(
      !converged,
      'stalled',
      'The search was still narrowing when its simulations ran out. Raise maxSimulations.',
    ),
    ...warn(
      ess < LEAST_ESS,
      'low-ess',
      `The posterior rests on only ${Math.round(ess)} effective particles. Raise particles and maxSimulations.`,
    ),
  ];
}

export const sample: typeof api.sample = async <Name extends string>(options: api.SampleOptions<Name>) => {
  const { data, error } = optionsShape.safeParse(options);
  if (!data) {
    const [{ path, message }] = error.issues;
    throw new InputError(`sample(): ${['options', ...path].join('.')}: ${message}.`, 'See docs/library.md.');
  }
  const names = Object.keys(data.priors);
  const named = <T>(valueOf: (j: number) => T): Record<Name, T> =>
    Object.fromEntries(names.map((name, j) => [name, valueOf(j)])) as Record<Name, T>;
  const marginals = Object.values(data.priors).map((prior): Marginal =>
    'min' in prior ? { kind: 'uniform', low: prior.min, high: prior.max } : { kind: 'normal', ...prior },
  );
  // One at a time: a simulator that starts a program must not be started a thousand times at once.
  const simulator: Simulator = async ({ thetas, keys }) => {
    const results = [];
    for (const [i, theta] of thetas.entries())
      results.push(
        Float64Array.from(
          await options.simulator(
            named((j) => theta[j]),
            new Random(keys[i]),
          ),
        ),
      );
    return results;
  };
  await useBackend('wasm');
  const result = await guided(
    { prior: independentPrior(marginals), simulator, observed: Float64Array.from(data.observed) },
    { particles: data.particles, maxSimulations: data.maxSimulations, key: seedKey(data.seed) },
  );
  const weights = Array.from(result.weights);
  const samples = named((j) => result.thetas.map((theta) => theta[j]));
  const [ess, byName] = [effectiveSampleSize(weights), estimates(samples, weights)];
  return {
    weights,
    samples,
    estimates: named((j) => byName[names[j]]),
    ess,
    simulations: result.simulations,
    logEvidence: result.logEvidence,
    logEvidenceSd: result.logEvidenceSd,
    warnings: warningsOf(result, ess),
  };
};

import { guided, type GuidedResult, independentPrior, type Marginal, type Simulator } from '@spicule/abc';
import { useBackend } from '@spicule/devices';
import { estimates, LEAST_ESS } from '@spicule/inference';
import { InputError } from '@spicule/messages';
import { childKey, meanRow, Random, seedKey } from '@spicule/numerics';
import { z } from 'zod';
import type * as api from './api';
import { noiselessSummaries } from './noiseless';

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

function warningsOf(
  { converged, fit, modes, thetas, ess }: GuidedResult,
  noiseless: number[],
): api.Posterior['warnings'] {
  const warn = (condition: boolean, code: string, message: string): api.Posterior['warnings'] =>
    condition ? [{ code, message }] : [];
  const describe = (members: number[]): string => {
    const centre = Array.from(meanRow(members.map((i) => thetas[i])), (x) => x.toPrecision(3));
    return `${Math.round((100 * members.length) / thetas.length)}% near ${centre.join(', ')}`;
  };
  const widened =
    fit.widening > 1 ? `, with the noise raised ${fit.widening.toFixed(1)} times to match the misfit` : '';
  return [
    ...warn(
      fit.isMisfit,
      'model-mismatch',
      `No parameters reproduce the observed summaries. The result is the best fit${widened}.`,
    ),
    ...warn(
      noiseless.length > 0,
      'no-noise',
      `The simulator gives no noise in ${noiseless.map((j) => `observed[${j}]`).join(', ')}, so there is no evidence, and logEvidence is NaN. The particles show parameters that fit, but perhaps not all of them, and their spread is no error bar. Add the measurement's noise to the simulator.`,
    ),
    ...warn(
      modes.length > 1,
      'rival-solution',
      `The posterior has ${modes.length} separate modes, and the estimates span them all. In the order of the priors: ${modes.map(describe).join('; ')}.`,
    ),
    ...warn(
      !converged,
      'stalled',
      'The search had too few simulations to settle, so every number may be wrong: too narrow, too wide or in the wrong place. Do not use them. Raise maxSimulations.',
    ),
    ...warn(
      ess < LEAST_ESS,
      'low-ess',
      `The posterior rests on only ${Math.round(ess)} independent draws. Raise particles and maxSimulations.`,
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
  const [prior, key] = [independentPrior(marginals), seedKey(data.seed)];
  const result = await guided(
    { prior, simulator, observed: Float64Array.from(data.observed) },
    { particles: data.particles, maxSimulations: data.maxSimulations, key },
  );
  const noiseless = await noiselessSummaries(
    { prior, simulator, summaryCount: data.observed.length },
    childKey(key, 'noise'),
  );
  const weights = Array.from(result.weights);
  const samples = named((j) => result.thetas.map((theta) => theta[j]));
  const byName = estimates(samples, weights);
  return {
    weights,
    samples,
    estimates: named((j) => byName[names[j]]),
    ess: result.ess,
    simulations: result.simulations,
    logEvidence: noiseless.length > 0 ? NaN : result.logEvidence,
    logEvidenceSd: noiseless.length > 0 ? NaN : result.logEvidenceSd,
    warnings: warningsOf(result, noiseless),
  };
};

// From a weighted sample to what users read.
import {
  CALIBRATION_NAMES,
  derivedQuantities,
  type Model,
  type Parameters,
  parametersOf,
} from '@spicule/model';
import { childKey, type Key, mean, quantiles, standardDeviation } from '@spicule/numerics';
import type { Problem } from './problem/problem';
import { NO_NOISE, simulateObservation } from './problem/synthetic';
import type { Diagnostics, Estimate, Posterior } from './run-result';

/** 2″ above the chromosphere, where the paper finds M-shaped profiles. */
const LOW_HEIGHT_MM = 3.434;
const BEST_FIT_FORESTS = 4;

export function byColumn(names: string[], rows: Record<string, number>[]): Record<string, number[]> {
  return Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])]));
}

export function posteriorTable(model: Model, particles: Parameters[], weights: Float64Array): Posterior {
  const derived = particles.map((particle) => derivedQuantities(model, particle));
  return {
    weights: Array.from(weights),
    parameters: byColumn(Object.keys(parametersOf(model)), particles),
    derived: byColumn(Object.keys(derived[0]), derived),
  };
}

export function estimates(columns: Record<string, number[]>, weights: number[]): Record<string, Estimate> {
  const estimate = (values: number[]): Estimate => {
    const [q05, q50, q95] = quantiles(values, [0.05, 0.5, 0.95], weights);
    const fixed = values.every((value) => value === values[0]);
    return {
      mean: fixed ? values[0] : mean(values, weights),
      sd: fixed ? 0 : standardDeviation(values, weights),
      q05,
      q50,
      q95,
    };
  };
  return Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, estimate(values)]));
}

/** A few forests at the best fit, with and without noise. */
export async function bestFitProfiles(
  { experiment }: Problem,
  best: Parameters,
  key: Key,
): Promise<Diagnostics['bestFit']> {
  const simulate = async (
    heightsMm: number[],
    parameters: Parameters,
  ): Promise<Diagnostics['bestFit']['profiles']> => {
    const few = {
      ...experiment,
      heightsMm,
      counts: heightsMm.map(() => BEST_FIT_FORESTS),
      exposuresPerForest: 1,
      clock: undefined,
      instrument: { blurMm: experiment.instrument?.blurMm },
    };
    const noisy = await simulateObservation(few, parameters, childKey(key, 'best-fit'));
    const clean = await simulateObservation(
      { ...few, noise: NO_NOISE },
      parameters,
      childKey(key, 'best-fit'),
    );
    const rounded = (profiles: Float64Array[]): number[][] =>
      profiles.map((profile) => Array.from(profile, Math.round));
    return heightsMm.map((heightMm, h) => ({
      heightMm,
      noisy: rounded(noisy.series[h].profiles),
      clean: rounded(clean.series[h].profiles),
    }));
  };
  const [low] = await simulate([LOW_HEIGHT_MM], { ...best, [CALIBRATION_NAMES.limbOffsetMm]: 0 });
  return { parameters: { ...best }, profiles: await simulate(experiment.heightsMm, best), low };
}

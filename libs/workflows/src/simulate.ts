// Spectra of a given population.
import {
  completeSettings,
  type Experiment,
  IRIS_BLUR,
  IRIS_NOISE,
  NO_NOISE,
  paperExperiment,
  type RunSettings,
  simulateObservation,
} from '@spicule/inference';
import { DEFAULT_HEIGHTS, heightsInMm, type Observation } from '@spicule/instrument';
import { heightsToSimulateMm } from '@spicule/io';
import { evolving, LINES, type Parameters, truthOf } from '@spicule/model';
import { childKey, seedKey } from '@spicule/numerics';
import { type Compute, startCompute } from './machine/compute';
import type { Monitor } from './monitor';
import type { Options } from './settings/options';

const DEFAULT_PROFILES = 250;

export async function startSynthetic(
  options: Options,
  monitor: Monitor,
): Promise<{ parameters: Parameters; experiment: Experiment; settings: RunSettings; compute: Compute }> {
  const { model, parameters } = truthOf(
    options.theta ?? {},
    options.evolve ? evolving(options.model) : options.model,
  );
  const heightsMm =
    options.heights === undefined ? heightsInMm(DEFAULT_HEIGHTS) : heightsToSimulateMm(options.heights);
  const settings = completeSettings({ ...options, model });
  const lines = options.lines === 'available' ? 'hk' : options.lines;
  const seen = lines === 'hk' ? { wavelengthsA: LINES.map(({ restA }) => restA) } : undefined;
  const compute = await startCompute(options, settings, monitor, seen);
  const experiment = paperExperiment(compute.source, {
    model,
    heightsMm,
    profiles: options.profiles ?? DEFAULT_PROFILES,
    lines,
    cadenceS: options.cadence,
    noise: options.noise === 'none' ? NO_NOISE : IRIS_NOISE,
    instrument: options.psf === 'iris' ? IRIS_BLUR : undefined,
  });
  return { parameters, experiment, settings, compute };
}

export async function simulateSpectra(options: Options, monitor: Monitor): Promise<Observation> {
  const { parameters, experiment, settings } = await startSynthetic(options, monitor);
  monitor.update('Simulating');
  return simulateObservation(experiment, parameters, childKey(seedKey(settings.seed), 'observe'));
}

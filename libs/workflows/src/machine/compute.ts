import { usableWorkers, useBackend } from '@spicule/devices';
import { loadSourceFunction, type RunSettings } from '@spicule/inference';
import { lightingOf, mayDescend, pixelsByLine, type SourceTable } from '@spicule/model';
import type { Configuration } from '@spicule/runs';
import type { Monitor } from '../monitor';
import { defaultWorkers } from './workers';

export type ComputeOptions = Pick<Configuration, 'workers' | 'illumination' | 'surrogate'>;

export interface Compute {
  source: SourceTable;
  illuminationSha256: string;
  workers: number;
  device: string;
}

/**
 * Starts the back end and tabulates the source function.
 * @param seen the spectra's wavelengths, which tell its lines. By default it is for Mg II k.
 */
export async function startCompute(
  options: ComputeOptions,
  settings: RunSettings,
  monitor: Monitor,
  seen?: { wavelengthsA: number[] },
): Promise<Compute> {
  monitor.update('Tabulating the source function');
  const device = await useBackend(settings.backend);
  const usual = lightingOf(settings.model).illumination;
  const { table, illuminationFingerprint } = loadSourceFunction({
    illumination: options.illumination ?? (usual === 'falc' ? undefined : usual),
    mgIndex: settings.mgIndex,
    surrogate: options.surrogate,
    sourceFunction: settings.sourceFunction,
    lines: seen && pixelsByLine(seen.wavelengthsA).map(({ line }) => line.name),
    downward: mayDescend(settings.model),
    onNote: monitor.note,
  });
  // A software adapter takes every core by itself.
  const software = settings.backend === 'webgpu' && !device.gpu;
  return {
    source: table,
    illuminationSha256: illuminationFingerprint,
    workers: usableWorkers(settings.backend, options.workers ?? (software ? 1 : defaultWorkers())),
    device: device.name,
  };
}

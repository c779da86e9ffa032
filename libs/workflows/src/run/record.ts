import { resolve } from 'node:path';
import { isBuiltInIllumination } from '@spicule/model';
import { RUN_FORMAT_VERSION, type RunRecord, sha256 } from '@spicule/runs';
import { version } from '../../../../package.json';
import type { Fit } from './fit';

/** A built-in one keeps its name. */
export const locatedIllumination = (name?: string): string | undefined =>
  name === undefined || isBuiltInIllumination(name) ? name : resolve(name);

/** A queue's workers come and go, so they count as none. */
export function workerCount({ options, compute }: Pick<Fit, 'options' | 'compute'>): number {
  return options.queue === undefined ? (options.gpus?.length ?? compute.workers) : 0;
}

/** @param table the spectra, as observation.csv holds them */
export function recordOf(fit: Omit<Fit, 'observation'>, table: string): RunRecord {
  const { origin, options, settings, compute } = fit;
  const { buffer, byteOffset, byteLength } = compute.source.values;
  return {
    formatVersion: RUN_FORMAT_VERSION,
    programVersion: version,
    ...settings,
    device: compute.device,
    workers: workerCount(fit),
    ...origin,
    illumination: locatedIllumination(options.illumination) ?? null,
    surrogate: options.surrogate === undefined ? null : resolve(options.surrogate),
    illuminationSha256: compute.illuminationSha256,
    sourceSha256: sha256(new Uint8Array(buffer, byteOffset, byteLength)),
    observationSha256: sha256(table),
  };
}

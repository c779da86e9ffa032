// Resuming a run that an earlier version began. This version would read the inputs differently, so the run goes on
// from the spectra and the settings that it stored.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readRecord, RUN_FILES, type RunRecord } from '@spicule/runs';
import { version } from '../../../../package.json';
import type { Options } from '../settings/request';

export function earlierRun(folder: string): RunRecord | undefined {
  if (![RUN_FILES.record, RUN_FILES.observation].every((name) => existsSync(join(folder, name))))
    return undefined;
  const record = readRecord(folder);
  return record.programVersion !== version || record.startedBy !== undefined ? record : undefined;
}

/** Options that were given still count, so that one which contradicts the run is refused. */
export function withStoredSettings(record: RunRecord, options: Options): Options {
  const { method, seed, backend, sourceFunction, particles, maxSimulations, illumination, surrogate } =
    record;
  const stored = { method, seed, backend, sourceFunction, particles, maxSimulations };
  const sources = { illumination: illumination ?? undefined, surrogate: surrogate ?? undefined };
  const unnamed = options.model.name === 'paper' && Object.keys(options.priors ?? {}).length === 0;
  return {
    ...stored,
    ...sources,
    ...options,
    ...(unnamed && { model: record.model, priors: record.priors }),
  };
}

// A stored run as the source of a call's settings and spectra: to repeat it, or to go on with it.
import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { formatSpectraTable, inputFiles } from '@spicule/io';
import {
  type Configuration,
  hasRecord,
  isFinished,
  readRecord,
  readRun,
  readStoredSpectra,
  resumeError,
  RUN_FILES,
  type RunRecord,
  SPECTRA_DIFFER,
} from '@spicule/runs';
import { version } from '../../../../package.json';
import type { Monitor } from '../monitor';
import type { Options } from './options';
import { readingOf, readSubject, type Subject } from './reading';

export type StoredSettings = Omit<Configuration, 'model'> & Pick<Options, 'model' | 'combinesModels'>;

export function settingsOfRun(record: RunRecord): StoredSettings {
  const { inputs, reading, method, seed, backend, sourceFunction, particles, maxSimulations, model, priors } =
    record;
  return {
    ...{
      inputs,
      ...reading,
      method,
      seed,
      backend,
      sourceFunction,
      particles,
      maxSimulations,
      model,
      priors,
    },
    ...(record.combinesModels && { combinesModels: true }),
    ...(record.mgIndex !== undefined && { mgIndex: record.mgIndex }),
    illumination: record.illumination ?? undefined,
    surrogate: record.surrogate ?? undefined,
  };
}

export const hasSpectra = (folder: string): boolean =>
  hasRecord(folder, RUN_FILES.record) && existsSync(join(folder, RUN_FILES.observation));

/** Whether an earlier version read the run's spectra. This one would read its inputs differently. */
export function isEarlierRun(folder: string): boolean {
  const record = hasSpectra(folder) ? readRecord(folder) : undefined;
  return record !== undefined && (record.programVersion !== version || record.startedBy !== undefined);
}

async function storedSubject(folder: string): Promise<Subject> {
  const { inputs, reading, notes } = readRecord(folder);
  const origin = { inputs, reading, notes };
  if (!isFinished(folder)) return { observation: await readStoredSpectra(folder), origin };
  const { observation, diagnostics } = await readRun(folder);
  return {
    observation: { ...observation, slit: diagnostics.slit, instrumentView: diagnostics.instrumentView },
    origin,
  };
}

/** Whether the call names the files of the run, or files that are gone, and would read them in the same way. */
function namesSameInputs(folder: string, options: Options): boolean {
  const { inputs, reading } = readRecord(folder);
  if (options.spectra || !isDeepStrictEqual(readingOf(options), reading)) return false;
  let files: string[];
  try {
    files = inputFiles(options.inputs);
  } catch {
    return true;
  }
  const readMs = statSync(join(folder, RUN_FILES.observation)).mtimeMs;
  const samePaths = isDeepStrictEqual(
    options.inputs.map((path) => resolve(path)),
    inputs,
  );
  return samePaths && files.every((path) => statSync(path).mtimeMs <= readMs);
}

/**
 * The spectra to fit.
 * @param resumed the run folders that the call goes on with
 */
export async function findSubject(options: Options, resumed: string[], monitor: Monitor): Promise<Subject> {
  const folder = options.spectraOfRun ?? resumed.find(isEarlierRun);
  if (folder === undefined) return readSubject(options, monitor);
  const stored = await storedSubject(folder);
  if (options.spectraOfRun === undefined && !namesSameInputs(folder, options)) {
    const { observation } = await readSubject(options, monitor);
    if (formatSpectraTable(observation) !== formatSpectraTable(stored.observation))
      throw resumeError(options.out ?? folder, [SPECTRA_DIFFER]);
  }
  monitor.note(`The spectra are those stored in ${join(folder, RUN_FILES.observation)}.`);
  return stored;
}

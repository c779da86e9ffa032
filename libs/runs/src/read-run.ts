import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Calibration,
  calibrationSchema,
  diagnosticsSchema,
  priorsIn,
  type RunResult,
  summarySchema,
} from '@spicule/inference';
import type { Observation } from '@spicule/instrument';
import { readObservation } from '@spicule/io';
import { InputError, setting } from '@spicule/messages';
import { readFits } from './fits';
import { RUN_FILES } from './folder/names';
import { checkJson, parseJsonFile, readJsonFile } from './json-file';
import { readPosterior } from './posterior-table';
import { RUN_FORMAT_VERSION, runRecord, type RunRecord } from './settings';

export interface Run extends RunResult {
  record: RunRecord;
  observation: Observation;
}

const DAMAGED = 'Restore the file from a copy, or run `spicule infer` again.';

export function readRecord(folder: string): RunRecord {
  const path = join(folder, RUN_FILES.record);
  if (!existsSync(path))
    throw new InputError(
      `${folder} is not a run folder: it has no ${RUN_FILES.record}.`,
      'Name the folder that `spicule infer` wrote.',
    );
  return readRecordFile(path);
}

export function readRecordFile(path: string): RunRecord {
  const content = parseJsonFile(path, DAMAGED);
  const version = (content as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version === 'number' && version > RUN_FORMAT_VERSION) {
    throw new InputError(
      `${path} has format ${version}, and this Spicule reads up to ${RUN_FORMAT_VERSION}.`,
      'Update Spicule.',
    );
  }
  return checkJson(content, runRecord, { path, remedy: DAMAGED });
}

/** Of a run, or the combined ones of a comparison. */
export function readResults(folder: string): Pick<RunResult, 'summary' | 'posterior'> {
  const path = join(folder, RUN_FILES.summary);
  if (!existsSync(path))
    throw new InputError(
      `The run in ${folder} has not finished.`,
      `Repeat its command with ${setting('resume')}.`,
    );
  const summary = readJsonFile(path, summarySchema, DAMAGED);
  return { summary, posterior: readPosterior(join(folder, RUN_FILES.posterior), summary, DAMAGED) };
}

export async function readRun(folder: string): Promise<Run> {
  const [record, results] = [readRecord(folder), readResults(folder)];
  return {
    record,
    ...results,
    ...(results.summary.models && { fits: readFits(folder, DAMAGED) }),
    diagnostics: readJsonFile(join(folder, RUN_FILES.diagnostics), diagnosticsSchema, DAMAGED),
    observation: await readStoredSpectra(folder),
  };
}

/** As a run of its most probable model alone, whose rows are populations that can be drawn and simulated. */
export function leadingRun(run: Run): Run {
  if (!run.fits) return run;
  const [{ model, ...results }] = run.fits;
  const record: RunRecord = {
    ...run.record,
    model,
    priors: priorsIn(model, run.record.priors),
    combinesModels: model.name === run.record.model.name ? true : undefined,
  };
  return { ...results, observation: run.observation, record };
}

export async function readStoredSpectra(folder: string): Promise<Observation> {
  return (await readObservation([join(folder, RUN_FILES.observation)], { isStored: true })).observation;
}

/** Undefined if the run has not been calibrated. */
export function readCalibration(folder: string): Calibration | undefined {
  const path = join(folder, RUN_FILES.calibration);
  if (!existsSync(path)) return undefined;
  return readJsonFile(path, calibrationSchema, 'Delete the file, or run `spicule calibrate` again.');
}

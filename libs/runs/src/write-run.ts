import { createHash } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Posterior, type RunResult, runSettings } from '@spicule/inference';
import { formatSpectraTable, type Observation, writeFileAtomic } from '@spicule/io';
import { InputError } from '@spicule/messages';
import { abridgedJson } from '@spicule/model';
import { Journal } from './journal';
import { writeJsonFile } from './json-file';
import { lockFolder } from './lock';
import { platformHere } from './platform';
import { FIGURE_NAMES, figureFile, readRecord, REPORT_FILES, RUN_FILES } from './read-run';
import { type Platform, RUN_FORMAT_VERSION, type RunRecord } from './settings';

/** A run folder that this process holds. */
export interface RunWriter {
  record: RunRecord;
  /** It was resumed, and had nothing left to do. */
  finished: boolean;
  journal: Journal;
  /** Notes in run.json what is about to give results. */
  credit(platform: Platform): void;
  finish(result: RunResult): void;
  release(): void;
}

export interface RunStart {
  observation: Observation;
  record: Omit<RunRecord, 'formatVersion' | 'observationSha256'>;
  /** What to do with a run that is already there. */
  existing: 'refuse' | 'resume' | 'overwrite';
  /** The device adds in no fixed order, so even the same platform promises no bytes. */
  unordered?: boolean;
}

/** Figures go by name, because the user may keep others in the same folder. */
const OWN_FILES = [
  ...Object.values(RUN_FILES),
  ...Object.values(REPORT_FILES),
  ...FIGURE_NAMES.map(figureFile),
];

export function formatPosterior({ weights, parameters, derived }: Posterior): string {
  const columns = Object.entries({ weight: weights, ...parameters, ...derived });
  const rows = weights.map((_, i) => columns.map(([, values]) => values[i]).join(','));
  return `${[columns.map(([name]) => name).join(','), ...rows].join('\n')}\n`;
}

function changedSettings(earlier: RunRecord, record: RunRecord): string[] {
  return runSettings
    .keyof()
    .options.filter((name) => !isDeepStrictEqual(earlier[name], record[name]))
    .map((name) => `${name} was ${abridgedJson(earlier[name])} and is ${abridgedJson(record[name])}`);
}

function changedData(earlier: RunRecord, record: RunRecord): string[] {
  if (earlier.observationSha256 !== record.observationSha256)
    return ['the spectra differ (the input, or how it is read)'];
  if (earlier.illuminationSha256 !== record.illuminationSha256) return ['the illumination differs'];
  const sameKind = earlier.sourceFunction === record.sourceFunction;
  return sameKind && earlier.sourceSha256 !== record.sourceSha256
    ? ['the source function comes out differently (another surrogate or CPU)']
    : [];
}

/** The record to go on with. A run of another version keeps only its spectra and its settings. */
function resumedRecord(folder: string, record: RunRecord): RunRecord {
  const earlier = readRecord(folder);
  const sameVersion = earlier.programVersion === record.programVersion;
  const changes = [...changedSettings(earlier, record), ...(sameVersion ? changedData(earlier, record) : [])];
  if (changes.length > 0) {
    throw new InputError(
      `The run in ${folder} cannot be resumed: ${changes.join('; ')}.`,
      'Repeat the original command with --resume, or choose another --out.',
    );
  }
  if (sameVersion || existsSync(join(folder, RUN_FILES.summary))) return earlier;
  const { inputs, reading, notes, programVersion, startedBy = programVersion } = earlier;
  const note = `Spicule ${programVersion} began this run, and its saved simulations cannot serve ${record.programVersion}. They are kept, and the run starts again from its stored spectra and settings. To read the inputs as this version does, choose another --out.`;
  const takenOver = { ...record, startedBy, inputs, reading, notes: [...notes, note] };
  writeJsonFile(join(folder, RUN_FILES.record), takenOver);
  return takenOver;
}

function checkVacant(folder: string): void {
  const has = (name: string): boolean => existsSync(join(folder, name));
  const taken = OWN_FILES.find(has);
  if (taken === undefined) return;
  if (!has(RUN_FILES.record))
    throw new InputError(
      `${folder} already has a ${taken}, which a run would replace.`,
      'Choose another --out, or add --overwrite.',
    );
  if (has(RUN_FILES.summary))
    throw new InputError(
      `${folder} holds a finished run.`,
      'Choose another --out, or add --overwrite to replace it.',
    );
  throw new InputError(
    `${folder} holds an unfinished run.`,
    'Add --resume to continue it, or --overwrite to start again.',
  );
}

function creditor(folder: string, own: Platform, unordered: boolean): RunWriter['credit'] {
  let known: Platform[] = [];
  return (platform) => {
    const isIn = (list: Platform[]): boolean => list.some((other) => isDeepStrictEqual(other, platform));
    if (isIn(known)) return;
    const record = readRecord(folder);
    known = record.simulatedBy ?? [];
    if (!isIn(known)) known.push(platform);
    const repeatable =
      !unordered && record.device === own.device && known.every((other) => isDeepStrictEqual(other, own));
    writeJsonFile(join(folder, RUN_FILES.record), { ...record, simulatedBy: known, repeatable });
  };
}

/** Claims a folder for a run, and writes what the run starts from. */
export function startRun(
  folder: string,
  { observation, record: partial, existing, unordered = false }: RunStart,
): RunWriter {
  const path = (file: keyof typeof RUN_FILES): string => join(folder, RUN_FILES[file]);
  const remove = (name: string): void => rmSync(join(folder, name), { recursive: true, force: true });
  const table = formatSpectraTable(observation);
  let record: RunRecord = {
    formatVersion: RUN_FORMAT_VERSION,
    ...partial,
    observationSha256: createHash('sha256').update(table).digest('hex'),
  };
  const release = lockFolder(folder);
  try {
    if (existing === 'resume' && existsSync(path('record'))) record = resumedRecord(folder, record);
    else {
      // The summary goes first, so that a half-cleared folder never looks finished.
      if (existing === 'overwrite') [RUN_FILES.summary, ...OWN_FILES].forEach(remove);
      else checkVacant(folder);
      writeJsonFile(path('record'), record);
    }
    if (!existsSync(path('observation'))) writeFileAtomic(path('observation'), table);
  } catch (error) {
    release();
    throw error;
  }
  const checkpoint = join(RUN_FILES.checkpoint, record.startedBy === undefined ? '' : record.programVersion);
  return {
    record,
    finished: existsSync(path('summary')),
    journal: new Journal(join(folder, checkpoint)),
    credit: creditor(folder, platformHere(record.backend, record.device), unordered),
    release,
    finish({ posterior, diagnostics, summary }) {
      writeFileAtomic(path('posterior'), formatPosterior(posterior));
      writeJsonFile(path('diagnostics'), diagnostics, 0);
      writeJsonFile(path('summary'), summary);
      remove(checkpoint);
    },
  };
}

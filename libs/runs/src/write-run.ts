import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { RunResult } from '@spicule/inference';
import { setting } from '@spicule/messages';
import { formatFits } from './fits';
import { isFinished } from './folder/contents';
import { writeFiles } from './folder/ledger';
import { hasRecord } from './folder/marks';
import { CHECKPOINT_FOLDER, RUN_FILES } from './folder/names';
import { Journal, removeCheckpoint } from './journal';
import { formatJson, writeJsonFile } from './json-file';
import { platformHere } from './platform';
import { formatPosterior } from './posterior-table';
import { readRecord } from './read-run';
import type { Platform, RunRecord } from './settings';
import { formatSimulations } from './simulations-file';

/** A run folder that this process holds. */
export interface RunWriter {
  record: RunRecord;
  /** It was resumed, and had nothing left to do. */
  finished: boolean;
  journal: Journal;
  /** Notes in run.json what is about to give results. */
  credit(platform: Platform): void;
  finish(result: RunResult): void;
}

export interface RunStart {
  /** The text of observation.csv. */
  table: string;
  record: RunRecord;
  /** The device adds in no fixed order, so even the same platform promises no bytes. */
  unordered?: boolean;
}

/** The record to go on with. A run of another version keeps only its spectra and its settings. */
function resumedRecord(folder: string, record: RunRecord): RunRecord {
  const earlier = readRecord(folder);
  if (earlier.programVersion === record.programVersion || isFinished(folder)) return earlier;
  const { inputs, reading, notes, programVersion, startedBy = programVersion } = earlier;
  const note = `Spicule ${programVersion} began this run, and its saved simulations cannot serve ${record.programVersion}. They are kept, and the run starts again from its stored spectra and settings. To read the inputs as this version does, choose another ${setting('out')}.`;
  const takenOver = { ...record, startedBy, inputs, reading, notes: [...notes, note] };
  writeFiles(folder, { [RUN_FILES.record]: formatJson(takenOver) });
  return takenOver;
}

function creditor(folder: string, here: Platform, unordered: boolean): RunWriter['credit'] {
  let known: Platform[] = [];
  return (platform) => {
    const isIn = (list: Platform[]): boolean => list.some((other) => isDeepStrictEqual(other, platform));
    if (isIn(known)) return;
    const record = readRecord(folder);
    known = record.simulatedBy ?? [];
    if (!isIn(known)) known.push(platform);
    const repeatable =
      !unordered && record.device === here.device && known.every((other) => isDeepStrictEqual(other, here));
    writeJsonFile(join(folder, RUN_FILES.record), { ...record, simulatedBy: known, repeatable });
  };
}

/** Writes what a run starts from, or takes up the run that is there. The caller has claimed the folder. */
export function startRun(folder: string, { table, record: asked, unordered = false }: RunStart): RunWriter {
  const begun = hasRecord(folder, RUN_FILES.record);
  const record = begun ? resumedRecord(folder, asked) : asked;
  if (!begun) writeFiles(folder, { [RUN_FILES.record]: formatJson(record), [RUN_FILES.observation]: table });
  else if (!existsSync(join(folder, RUN_FILES.observation)))
    writeFiles(folder, { [RUN_FILES.observation]: table });
  const checkpoint = join(
    folder,
    CHECKPOINT_FOLDER,
    record.startedBy === undefined ? '' : record.programVersion,
  );
  return {
    record,
    finished: isFinished(folder),
    journal: new Journal(checkpoint),
    credit: creditor(folder, platformHere(record.backend, record.device), unordered),
    finish({ posterior, diagnostics, summary, kept, fits }) {
      writeFiles(folder, {
        [RUN_FILES.posterior]: formatPosterior(posterior),
        [RUN_FILES.diagnostics]: formatJson(diagnostics, 0),
        ...(kept && { [RUN_FILES.simulations]: formatSimulations(kept) }),
        ...(fits && formatFits(fits)),
        [RUN_FILES.summary]: formatJson(summary),
      });
      removeCheckpoint(checkpoint);
    },
  };
}

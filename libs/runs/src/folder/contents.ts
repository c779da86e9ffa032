// What a folder holds, and how to take it out again.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { modelFolder } from '@spicule/inference';
import { readRanking } from '../comparison';
import { removeCheckpoints } from '../journal';
import {
  type Files,
  listedRuns,
  listRuns,
  ownership,
  removeFiles,
  removeIfEmpty,
  removeLedger,
  writeFiles,
} from './ledger';
import { hasRecord, markedKind } from './marks';
import {
  CHECKPOINT_FOLDER,
  COMPARISON_FILE,
  ENTRY_FILE,
  filesOf,
  REPORT_FILES,
  RESULT_FILES,
  type ResultKind,
  RUN_FILES,
} from './names';

/** The names of a comparison's run folders, those of models that failed or were left out included. */
export function runsIn(folder: string): string[] {
  const { models = [], failed = [] } = hasRecord(folder, COMPARISON_FILE) ? readRanking(folder) : {};
  return [
    ...new Set([...listedRuns(folder), ...[...models, ...failed].map(({ name }) => modelFolder(name))]),
  ];
}

export function kindOf(folder: string): ResultKind | undefined {
  const holdsRun = (name: string): boolean => hasRecord(join(folder, name), RUN_FILES.record);
  return markedKind(folder) ?? (listedRuns(folder).some(holdsRun) ? 'comparison' : undefined);
}

export const isFinished = (folder: string): boolean => ownership(folder, [RUN_FILES.summary]).ours.length > 0;

/** The comparison or the survey that the folder is a part of. */
export function wholeOf(folder: string): { folder: string; kind: ResultKind } | undefined {
  const path = existsSync(folder) ? realpathSync(folder) : resolve(folder);
  const parent = dirname(path);
  if (hasRecord(path, ENTRY_FILE)) return { folder: parent, kind: 'survey' };
  const isMember = kindOf(parent) === 'comparison' && runsIn(parent).includes(basename(path));
  return isMember ? { folder: parent, kind: 'comparison' } : undefined;
}

/** Whether the path is that of a file of a result, such as its posterior.csv. */
export function isResultFile(path: string): boolean {
  const kinds = Object.keys(RESULT_FILES) as ResultKind[];
  const isFileOf = (folder: string): boolean => {
    const name = relative(folder, path).replaceAll(sep, '/');
    return kinds.some((kind) => filesOf(kind).includes(name) && markedKind(folder) === kind);
  };
  return isFileOf(dirname(path)) || isFileOf(dirname(dirname(path)));
}

/** Deletes what Spicule wrote of a run, a comparison or a contrast. A kill leaves it unfinished, and still known for what it is. */
export function removeResult(folder: string): void {
  if (kindOf(folder) === 'survey') return;
  if (kindOf(folder) === 'contrast') removeFiles(folder, filesOf('contrast'));
  const runs = runsIn(folder);
  if (runs.length > 0) {
    listRuns(folder, runs);
    removeFiles(folder, filesOf('comparison'));
  }
  for (const name of runs) {
    removeResult(join(folder, name));
    removeIfEmpty(join(folder, name));
  }
  removeCheckpoints(join(folder, CHECKPOINT_FOLDER));
  removeFiles(folder, filesOf('run'));
  removeLedger(folder);
}

/** Puts a new report in the place of the old. Gives the paths of the user's files that were kept instead. */
export function replaceReport(folder: string, kind: ResultKind, files: Files): string[] {
  const names = RESULT_FILES[kind].report;
  const { theirs } = ownership(folder, names);
  const drawn = names.filter((name) => Object.hasOwn(files, name));
  removeFiles(
    folder,
    names.filter((name) => !drawn.includes(name)),
  );
  writeFiles(
    folder,
    Object.fromEntries(drawn.filter((name) => !theirs.includes(name)).map((name) => [name, files[name]])),
  );
  return drawn.filter((name) => theirs.includes(name)).map((name) => join(folder, name));
}

/** The finished runs and comparisons, in the folder or below it, that lack their page. It is written last. */
export function unreported(folder: string): string[] {
  return [...runsIn(folder).map((name) => join(folder, name)), folder].filter(
    (path) => !existsSync(join(path, REPORT_FILES.page)) && isFinished(path),
  );
}

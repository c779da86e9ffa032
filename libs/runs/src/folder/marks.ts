// Spicule's files, known by what they hold. A name proves nothing: a user's configuration may be called run.json.
import { lstatSync, readFileSync, type Stats, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import {
  COMPARISON_FILE,
  CONTRAST_FILES,
  ENTRY_FILE,
  filesOf,
  REPORT_FILES,
  RESULT_FILES,
  type ResultKind,
  RUN_FILES,
  SURVEY_FILES,
} from './names';

/** The records that Spicule reads and then rewrites, so that no edit is lost. Every format of each has these keys. */
const RECORD_KEYS: Record<string, string[]> = {
  [RUN_FILES.record]: ['formatVersion', 'programVersion'],
  [RUN_FILES.calibration]: ['formatVersion', 'trials', 'coverage'],
  [COMPARISON_FILE]: ['formatVersion', 'models', 'failed'],
  [CONTRAST_FILES.plan]: ['formatVersion', 'runs', 'calibration'],
  [SURVEY_FILES.index]: ['formatVersion', 'files'],
  [ENTRY_FILE]: ['formatVersion', 'identity', 'status'],
};

export const isRecordName = (name: string): boolean => Object.hasOwn(RECORD_KEYS, name);

/** Whether the file at `path` holds a record of the kind that is usually called `name`. */
export function isRecord(path: string, name: string): boolean {
  try {
    const content = statSync(path).isFile() ? JSON.parse(readFileSync(path, 'utf8')) : {};
    return RECORD_KEYS[name].every((key) => key in content);
  } catch {
    return false;
  }
}

export const hasRecord = (folder: string, name: string): boolean => isRecord(join(folder, name), name);

export function markedKind(folder: string): ResultKind | undefined {
  const kinds = Object.keys(RESULT_FILES) as ResultKind[];
  return kinds.find((kind) => hasRecord(folder, RESULT_FILES[kind].data[0]));
}

/** How each kind of drawn file begins and ends. */
const OUTLINES: Record<string, RegExp | undefined> = {
  '.tex': /^\\begin\{table\*\}\n\\centering\n\\caption\{The spicule population [^]*\n\\end\{table\*\}\n$/,
  '.svg': /^<\?xml [^\n]*\n<svg xmlns="[^"]*" width="[\d.]+mm" [^\n]*\n<title>[^\n]*\n<desc>[^]*\n<\/svg>\n$/,
  '.csv': /^(# Spicule: |quantity,unit,run,reference,)/,
  '.html': /^<!doctype html>\n[^]*\n<title>Spicule: [^]*<\/html>\n$/,
};

/** Whether a page, a figure, its numbers or a LaTeX table looks as Spicule draws it. Other kinds of file pass. */
export const looksDrawn = (path: string): boolean =>
  OUTLINES[extname(path)]?.test(readFileSync(path, 'utf8')) ?? true;

/** The coarsest time stamps, FAT's, have this step. */
const TIME_STEP_MS = 2000;

/**
 * What a release before 0.5.0 wrote into the folder. Those kept no list, so a drawn file counts only if it still has
 * its outline, and is no newer than the page, which was written last.
 */
export function unlistedFiles(folder: string): string[] {
  const kind = markedKind(folder);
  if (!kind) return [];
  const statsOf = (name: string): Stats | undefined =>
    statSync(join(folder, name), { throwIfNoEntry: false });
  const drawnMs = statsOf(REPORT_FILES.page)?.mtimeMs ?? Infinity;
  return filesOf(kind).filter((name) => {
    const stats = isPresent(join(folder, name)) ? statsOf(name) : undefined;
    if (!stats?.isFile()) return false;
    if (RESULT_FILES[kind].data.includes(name)) return name !== RUN_FILES.simulations;
    return stats.mtimeMs <= drawnMs + TIME_STEP_MS && looksDrawn(join(folder, name));
  });
}

/** A link that leads nowhere is still something. */
export function isPresent(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}

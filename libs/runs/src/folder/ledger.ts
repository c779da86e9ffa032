// A folder's list of what Spicule wrote into it. Only a file that still has its listed bytes is replaced or deleted.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { modelFolder } from '@spicule/inference';
import { writeFileAtomic } from '@spicule/io';
import { InputError, listed, setting } from '@spicule/messages';
import { z } from 'zod';
import { readJsonFile, writeJsonFile } from '../json-file';
import { hasRecord, isPresent, isRecordName, unlistedFiles } from './marks';

export const LEDGER_FILE = 'spicule-files.json';

const ledgerSchema = z.object({
  formatVersion: z.literal(1),
  /** SHA-256 by name. A file that is being replaced has two, so that it is known wherever a kill comes. */
  files: z.record(z.string(), z.array(z.string())),
  /** The run folders of a comparison, finished or not. */
  runs: z.array(z.string().refine((name) => name !== '' && modelFolder(name) === name)).optional(),
});
type Ledger = z.infer<typeof ledgerSchema>;

/** Contents by path within a folder, in the order of writing. */
export type Files = Record<string, string | Uint8Array>;

export const sha256 = (content: string | Uint8Array): string =>
  createHash('sha256').update(content).digest('hex');

/** Undefined for what is not a file. */
function sha256Of(path: string): string | undefined {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? sha256(readFileSync(path)) : undefined;
}

function storedLedger(folder: string): Ledger | undefined {
  const path = join(folder, LEDGER_FILE);
  if (!isPresent(path)) return undefined;
  return readJsonFile(path, ledgerSchema, 'Delete it, and Spicule will know its files by their content.');
}

function readLedger(folder: string): Ledger {
  const stored = storedLedger(folder);
  if (stored) return stored;
  const found = unlistedFiles(folder).map((name) => [name, [sha256Of(join(folder, name))]]);
  return { formatVersion: 1, files: Object.fromEntries(found) };
}

function writeLedger(folder: string, ledger: Ledger): void {
  const files = Object.entries(ledger.files).filter(([name]) => !isRecordName(name));
  files.sort(([a], [b]) => (a < b ? -1 : 1));
  writeJsonFile(join(folder, LEDGER_FILE), { ...ledger, files: Object.fromEntries(files) });
}

export interface Ownership {
  /** Spicule wrote them, and they are as it left them. */
  ours: string[];
  /** The user put them there, or has edited them. */
  theirs: string[];
}

function sortBy(ledger: Ledger, folder: string, names: string[]): Ownership {
  const present = names.filter((name) => isPresent(join(folder, name)));
  const ours = present.filter((name) =>
    isRecordName(name)
      ? hasRecord(folder, name)
      : ledger.files[name]?.includes(sha256Of(join(folder, name)) ?? ''),
  );
  return { ours, theirs: present.filter((name) => !ours.includes(name)) };
}

/** Sorts those of the names that are in the folder. */
export const ownership = (folder: string, names: string[]): Ownership =>
  sortBy(readLedger(folder), folder, names);

export function clashError(paths: string[]): InputError {
  const [them, were] = paths.length > 1 ? ['them', 'they were'] : ['it', 'it was'];
  return new InputError(
    `Spicule would replace ${listed(paths, Infinity)}, but it did not write ${them}, or ${were} edited since.`,
    `Move ${them} away, or choose another ${setting('out')}.`,
  );
}

/** Writes the files, and lists them. It writes nothing if one of the user's is in the way. */
export function writeFiles(folder: string, files: Files): void {
  const ledger = readLedger(folder);
  const { theirs } = sortBy(ledger, folder, Object.keys(files));
  if (theirs.length > 0) throw clashError(theirs.map((name) => join(folder, name)));
  const sums = Object.entries(files).map(([name, content]) => [name, sha256(content)]);
  for (const [name, sum] of sums) ledger.files[name] = [...(ledger.files[name] ?? []), sum];
  writeLedger(folder, ledger);
  for (const [name, content] of Object.entries(files)) writeFileAtomic(join(folder, name), content);
  for (const [name, sum] of sums) ledger.files[name] = [sum];
  writeLedger(folder, ledger);
}

export function isEmptyFolder(path: string): boolean {
  try {
    return readdirSync(path).length === 0;
  } catch {
    return false;
  }
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something, is gone already, or is a link or a mount point.
  }
}

/** Deletes those of the names that are Spicule's, last first, and any subfolder that this empties. */
export function removeFiles(folder: string, names: string[]): void {
  const ledger = readLedger(folder);
  const { ours } = sortBy(ledger, folder, names);
  if (ours.length === 0) return;
  // What an earlier release wrote must stay known if a kill comes halfway.
  writeLedger(folder, ledger);
  for (const name of ours.toReversed()) {
    rmSync(join(folder, name));
    if (name.includes('/')) removeIfEmpty(join(folder, dirname(name)));
  }
  const files = Object.entries(ledger.files).filter(([name]) => !ours.includes(name));
  writeLedger(folder, { ...ledger, files: Object.fromEntries(files) });
}

export const listedRuns = (folder: string): string[] => storedLedger(folder)?.runs ?? [];

export function listRuns(folder: string, runs: string[]): void {
  writeLedger(folder, { ...readLedger(folder), runs });
}

/** For a folder whose result has been removed. */
export function removeLedger(folder: string): void {
  if (isPresent(join(folder, LEDGER_FILE))) rmSync(join(folder, LEDGER_FILE));
}

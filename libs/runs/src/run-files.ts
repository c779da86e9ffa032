// A finished run folder as a value, so that it can be made on one machine and kept on another.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from './folder/ledger';
import { filesOf } from './folder/names';

/** By path within the folder, with forward slashes. */
export type RunFiles = Record<string, Uint8Array>;

export function readRunFiles(folder: string): RunFiles {
  const present = filesOf('run').filter((name) => existsSync(join(folder, name)));
  return Object.fromEntries(present.map((name) => [name, readFileSync(join(folder, name))]));
}

/** Into a folder that holds no run. Only a run's files are written, whatever names came. */
export function writeRunFiles(folder: string, files: RunFiles): void {
  const sent = filesOf('run').filter((name) => files[name]);
  writeFiles(folder, Object.fromEntries(sent.map((name) => [name, files[name]])));
}

import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { fileError } from './file-error';

/** Level by level, because Node's recursive mkdir reports a read-only disk as a missing folder. */
function makeFolder(folder: string): void {
  if (fs.existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    // Another process may have been quicker.
    if (!fs.existsSync(folder)) throw error;
  }
}

/** On Windows a file cannot be replaced while it is open, as it is for a moment in a virus scanner. */
const RENAME_WAITS_MS = [10, 30, 100, 300];
const HELD_OPEN = ['EPERM', 'EACCES', 'EBUSY'];

function rename(from: string, to: string): void {
  for (const waitMs of RENAME_WAITS_MS) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (!HELD_OPEN.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
  fs.renameSync(from, to);
}

function replace(target: string, content: string | Uint8Array, mode?: number): void {
  makeFolder(dirname(target));
  const temporary = join(dirname(target), `.spicule-${randomBytes(6).toString('hex')}.tmp`);
  const descriptor = fs.openSync(temporary, 'wx', mode);
  try {
    try {
      fs.writeFileSync(descriptor, content);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    rename(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

/**
 * Writes a file whole or not at all, and makes its folder. A failure leaves any earlier file as it was.
 * The package write-file-atomic overlooks a short write, and so puts a cut file in place when the disk fills.
 */
export function writeFileAtomic(path: string, content: string | Uint8Array): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (!existing) replace(path, content);
    else if (existing.isFile()) replace(fs.realpathSync(path), content, existing.mode);
    // A pipe or a device, such as /dev/stdout, must be written to and not replaced.
    else fs.writeFileSync(path, content);
  } catch (error) {
    throw fileError(error, 'write', path);
  }
}

/** What a killed process left of the files that it was writing, in the folder and two levels below. */
export function removeHalfWritten(folder: string): void {
  const options = { cwd: folder, absolute: true, dot: true, deep: 2, followSymbolicLinks: false };
  for (const path of globSync(`**/.spicule-${'[0-9a-f]'.repeat(12)}.tmp`, options))
    fs.rmSync(path, { force: true });
}

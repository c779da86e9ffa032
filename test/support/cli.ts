import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');
export const SPICULE = join(ROOT, 'dist/spicule.js');

function runner(script: string) {
  return (...args: (string | number)[]) =>
    spawnSync(process.execPath, [script, ...args.map(String)], { encoding: 'utf8', maxBuffer: 2 ** 28 });
}

/** The built commands, run as a user's script would run them. */
export const spicule = runner(SPICULE);
export const trainSurrogate = runner(join(ROOT, 'dist/spicule-train-surrogate.js'));

/** A folder that goes when the test file ends. Call it outside any test. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

import { spawn, spawnSync } from 'node:child_process';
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

/** Starts `spicule` without waiting. `said` resolves once its standard error matches, or it has ended. */
export function startSpicule(...args: (string | number)[]) {
  const child = spawn(process.execPath, [SPICULE, ...args.map(String)], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const ended = new Promise((done) =>
    child.on('close', (status, signal) => done({ status, signal, stderr })),
  );
  const said = (pattern: RegExp) =>
    Promise.race([
      ended,
      new Promise((done) => child.stderr.on('data', () => pattern.test(stderr) && done(undefined))),
    ]);
  return { child, ended, said };
}

import { spawn, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');
const BUILT = join(ROOT, 'dist/spicule.js');
/** The built command, or its copy after `leavePanelsBlank`. */
export let SPICULE = BUILT;

function runner(script: () => string) {
  return (...args: (string | number)[]) =>
    spawnSync(process.execPath, [script(), ...args.map(String)], { encoding: 'utf8', maxBuffer: 2 ** 28 });
}

/** The built commands, run as a user's script would run them. */
export const spicule = runner(() => SPICULE);
/** It draws, even after `leavePanelsBlank`. */
export const drawingSpicule = runner(() => BUILT);
export const trainSurrogate = runner(() => join(ROOT, 'dist/spicule-train-surrogate.js'));

/** A folder that goes when the test file ends. Call it outside any test. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const BLANK_VEGA = `export const [Error, logger, parse, compile] = [0, () => {}, () => {}, () => ({})];
export class View { toSVG = async () => '<svg></svg>'; finalize() {} }`;

/**
 * For a test file that looks at no figure. Vega takes a third of a small run, so its commands become a copy of the
 * build that finds a stand-in for it. They still write every file. Call it outside any test.
 */
export function leavePanelsBlank(): void {
  const folder = scratchFolder();
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  for (const name of ['dist', 'docs', 'package.json'])
    cpSync(join(ROOT, name), join(folder, 'blank', name), { recursive: true });
  for (const name of ['vega', 'vega-lite']) {
    const standIn = join(folder, 'blank/node_modules', name);
    mkdirSync(standIn, { recursive: true });
    writeFileSync(join(standIn, 'package.json'), '{ "exports": "./index.mjs" }');
    writeFileSync(join(standIn, 'index.mjs'), BLANK_VEGA);
  }
  SPICULE = join(folder, 'blank/dist/spicule.js');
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

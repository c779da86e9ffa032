import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bindingPath } from '@spicule/devices';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the README's pictures find the browser in the same way
import { findChromium } from '../../tools/browser';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the benchmarks compile them in the same way
import { compileReference } from '../../tools/compile-reference';
import { ROOT } from '../support/cli';

/** The reference simulators, and the raster writers `raster.py` and `sun_raster.py`. */
export const REFERENCE = join(ROOT, 'tools/reference');
/** The illumination that we ship, as a file that the reference programs can read. */
export const FALC = join(ROOT, 'libs/model/data/falc-mgk.csv');
/** Other people's tables, for checking ours. They are not in the repository, and may be absent. */
export const OUTSIDE_DATA = join(process.env.SPICULE_SHARED ?? join(ROOT, '../shared'), 'data');
/** A Python with tools/requirements.txt installed. */
export const PYTHON = process.env.SPICULE_PYTHON ?? join(ROOT, '.venv/bin/python');
/** A current Python, with only what the install line of docs/python.md brings. */
export const CURRENT_PYTHON = process.env.SPICULE_CURRENT_PYTHON ?? join(ROOT, 'tmp/python/bin/python');
/** Adds cases that would take CI beyond its time. */
export const THOROUGH = Boolean(process.env.SPICULE_THOROUGH);

const HAS_ADAPTER = `
  globalThis.gpu = (await import('webgpu')).create([]);
  process.exit((await gpu.requestAdapter()) ? 0 : 1);`;

const available = {
  /** Any adapter. jest.config.mjs offers Chromium's SwiftShader. */
  webgpu: () =>
    spawnSync(process.execPath, ['--input-type=module', '-e', HAS_ADAPTER], { cwd: ROOT }).status === 0,
  /** From `spicule install-tensorflow`. */
  tensorflow: () => existsSync(bindingPath()),
  python: () => existsSync(PYTHON),
  currentPython: () => existsSync(CURRENT_PYTHON),
  chromium: () => findChromium() !== undefined,
  redis: () => spawnSync('redis-server', ['--version']).status === 0,
  latex: () => spawnSync('pdflatex', ['--version']).status === 0,
  rsvg: () => spawnSync('rsvg-convert', ['--version']).status === 0,
  cc: () => spawnSync('cc', ['--version']).status === 0,
};

/** `describe`, for tests that need peers. Without one they are skipped, except under CI, where they fail. */
export function describeWith(peers: (keyof typeof available)[], title: string, body: () => void) {
  const missing = peers.filter((peer) => !available[peer]());
  if (missing.length === 0) return describe(title, body);
  (process.env.CI ? test : test.skip)(`${title} (needs ${missing.join(', ')})`, () =>
    expect(missing).toEqual([]),
  );
}

/** `describe`, for checks against `OUTSIDE_DATA`. No installation can supply it, so even CI skips them, and says so. */
export function describeWithOutsideData(title: string, body: () => void) {
  if (existsSync(OUTSIDE_DATA)) return describe(title, body);
  process.stderr.write(`Not checked, because ${OUTSIDE_DATA} does not exist: ${title}.\n`);
  describe.skip(title, body);
}

export function python(...args: string[]): string {
  return execFileSync(PYTHON, args, { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' });
}

/** Compiles the results.tex of each of these folders within `folder`, in one plain document. Gives LaTeX's log. */
export function compileTables(folder: string, names: string[]): string {
  const inputs = names.map((name) => `\\input{${name}/results.tex}\\clearpage`).join('\n');
  // The text is as wide as a journal's page.
  writeFileSync(
    join(folder, 'paper.tex'),
    `\\documentclass{article}\\textwidth=180mm\\begin{document}\n${inputs}\n\\end{document}\n`,
  );
  const { stdout, status } = spawnSync('pdflatex', ['-halt-on-error', 'paper.tex'], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stdout);
  return stdout;
}

/** Compiles a reference simulator into `folder`, and returns its path. `sun` has the extensions and the h line. */
export function compileOracle(folder: string, name: 'forest' | 'sun' = 'forest'): string {
  return compileReference(join(REFERENCE, `${name}.c`), join(folder, name));
}

// From a table with times to a lifetime, through the commands.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, spicule } from '../support/cli';
import { PAPER, succeed } from '../support/tiny-run';

const folder = scratchFolder();
const [table, untimed, run] = ['spectra.csv', 'untimed.csv', 'run'].map((name) => join(folder, name));
const KNOWN = {
  mean_mu: 0.6,
  concentration_mu: 6,
  mean_speed: 50,
  concentration_v: 22,
  width: 0.05,
  opacity: 1,
  sigma_l: 2,
  sigma_r: 0.3,
  intensity_scale: 1,
  limb_offset: 0,
};
const known = Object.entries(KNOWN).map((entry) => entry.join('='));
const read = (name) => readFileSync(join(run, name), 'utf8');

beforeAll(() => {
  const theta = [...known, 'density=0.2', 'lifetime=80'].join();
  succeed(
    'simulate',
    ...PAPER,
    '--theta',
    theta,
    '--cadence',
    20,
    '--heights',
    '3.3Mm,4.5Mm',
    '--profiles',
    120,
    '--out',
    table,
  );
});

test('--evolve finds the lifetime, and reports the change', () => {
  const priors = [...known, 'density=0.05:1'].flatMap((prior) => ['--prior', prior]);
  succeed(
    'infer',
    table,
    ...PAPER,
    '--evolve',
    ...priors,
    '--particles',
    200,
    '--max-simulations',
    600,
    '--workers',
    1,
    '--out',
    run,
  );
  const { parameters, derived } = JSON.parse(read('summary.json'));
  expect(Math.abs(parameters.lifetime.mean - 80)).toBeLessThan(4 * parameters.lifetime.sd);
  expect(parameters.lifetime.sd).toBeLessThan(25);
  expect(Math.abs(derived.birth_rate.mean - 0.2 / 80)).toBeLessThan(4 * derived.birth_rate.sd);
  expect(JSON.parse(read('diagnostics.json')).change.lagsS).toEqual([20, 40, 60, 100, 160, 260]);
  expect(read('figures/time.svg')).toContain('Replicate');
  expect(read('figures/change.svg')).toContain('Doppler shift');
});

test("--from keeps the run's cadence for another view", () => {
  const { stdout } = succeed('simulate', '--from', run, '--heights', '5Mm', '--profiles', 130, '--out', '-');
  expect(stdout.trim().split('\n').at(-1)).toMatch(/^5,2580,/);
});

test('a table without times cannot evolve', () => {
  writeFileSync(untimed, readFileSync(table, 'utf8').replace(/^([^#,\n]+),[^,\n]+/gm, '$1'));
  const { status, stderr } = spicule('infer', untimed, '--evolve', '--out', join(folder, 'refused'));
  expect(status).toBe(2);
  expect(stderr).toMatch(/no times[^]*time_s[^]*--evolve/);
});

// A default run on a Sun that one population cannot explain. It needs no peer, but is too slow for `npm test`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean, sum } from '@spicule/numerics';
import { readRun } from '@spicule/runs';
import { scratchFolder } from '../support/cli';
import { expectNumbersOfFigures } from '../support/figure-numbers';
import { FIXED, succeed } from '../support/tiny-run';

const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
const text = (...names) => readFileSync(at(...names), 'utf8');
const OFF = {
  shape_l: 2,
  shape_r: 2,
  opacity_spread: 0,
  width_spread: 0,
  fading: 0,
  speed_growth: 0,
  width_growth: 0,
  sway: 0,
  torsion: 0,
};
/** Only the density and the width are free, so that a few thousand simulations settle. */
const PRIORS = Object.entries({
  ...FIXED,
  ...OFF,
  opacity: 0.22,
  density: '0.05:1',
  width: '0.02:0.3',
}).flatMap((entry) => ['--prior', entry.join('=')]);
const VIEW = ['--lighting', 'disc', '--heights', '4.6,6.6', '--profiles', 40];
const infer = (table, out, ...more) =>
  succeed('infer', at(table), '--out', at(out), '--lighting', 'disc', '--particles', 600, ...PRIORS, ...more);

let printed;
beforeAll(() => {
  const theta = 'density=0.3,width=0.03,density_2=0.1,width_2=0.2';
  succeed('simulate', '--model', 'two-populations', '--theta', theta, ...VIEW, '--out', at('two.csv'));
  printed = infer('two.csv', 'run');
});

test('it goes on to two populations by itself, and gives their total', async () => {
  const { summary, posterior, fits, record } = await readRun(at('run'));
  expect(printed.stderr).toContain('two are fitted as well');
  expect(printed.stdout).toMatch(/100% for\s+"two-populations"/);
  expect(record).toMatchObject({ model: { name: 'extended' }, combinesModels: true });
  expect(fits.map(({ model }) => model.name)).toEqual(['two-populations', 'extended']);
  expect(summary.simulations).toBe(sum(fits.map((fit) => fit.summary.simulations)));
  const { density } = summary.parameters;
  expect(Math.abs(density.mean - 0.4)).toBeLessThan(3.5 * density.sd);
  expect(density.sd).toBeLessThan(0.04);
  expect(mean(posterior.parameters.density, posterior.weights)).toBeCloseTo(density.mean, 9);
  // Their speeds are the same, so either may come first.
  const { width, width_2 } = fits[0].posterior.parameters;
  const [narrow, broad] = [Math.min, Math.max].map((of) => mean(width.map((one, i) => of(one, width_2[i]))));
  expect([narrow < 0.05, broad > 0.15]).toEqual([true, true]);
  expect(summary.warnings.map(({ code }) => code)).not.toContain('model-mismatch');
});

test('its report has the mixture and each model', () => {
  expect(text('run', 'report.html')).toContain('Under the model “two-populations” alone');
  expect(text('run', 'results.tex')).toContain('1.00 for two-populations');
  expectNumbersOfFigures(at('run'));
});

test('it is resumed as it is, and its spectra are simulated from two populations', () => {
  expect(infer('two.csv', 'run', '--resume').stderr).toContain('already finished');
  expect(succeed('simulate', '--from', at('run'), '--out', '-').stderr).toMatch(/density_2=/);
});

test('a model that is named is fitted alone', async () => {
  infer('two.csv', 'named', '--model', 'extended');
  expect((await readRun(at('named'))).fits).toBeUndefined();
  expect(text('named', 'posterior.csv')).toBe(text('run', 'posterior-extended.csv'));
});

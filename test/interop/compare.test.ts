// Needs no peer, but is too slow for `npm test`.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '@spicule/numerics';
import { leavePanelsBlank, scratchFolder, spicule } from '../support/cli';
import { PAPER, succeed, TWO_PARAMETERS } from '../support/tiny-run';

leavePanelsBlank();
const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
const text = (...names) => readFileSync(at('out', ...names), 'utf8');
const SWAYING = '<b>swaying & 50%';
const compare = (models, ...more) =>
  spicule(
    'compare',
    at('spectra.csv'),
    '--out',
    at('out'),
    '--models',
    models,
    ...TWO_PARAMETERS,
    '--prior',
    'opacity=0.22',
    '--particles',
    300,
    '--max-simulations',
    700,
    '--workers',
    1,
    ...more,
  );

let first;
beforeAll(() => {
  succeed(
    'simulate',
    ...PAPER,
    '--theta',
    'density=0.3,sway=25',
    '--heights',
    '5,7',
    '--profiles',
    16,
    '--out',
    at('spectra.csv'),
  );
  writeFileSync(at('sway.json'), JSON.stringify({ name: SWAYING, populations: [{ laws: ['sway'] }] }));
  // A file where a model's folder should go makes that one model fail.
  mkdirSync(at('out'));
  writeFileSync(at('out', 'extended'), '');
  first = compare(`paper,extended,${at('sway.json')}`);
});

test('the true model wins, its part is demanded, and the combined interval holds the truth', () => {
  const { models, parts } = JSON.parse(text('comparison.json'));
  expect(models.map(({ name }) => name)).toEqual([SWAYING, 'paper']);
  expect(models[0].probability).toBeGreaterThan(0.95);
  expect(sum(models.map(({ probability }) => probability))).toBeCloseTo(1, 12);
  expect(parts).toMatchObject([{ name: 'sway', verdict: 'demanded' }]);
  const { mean, sd } = JSON.parse(text('summary.json')).parameters.density;
  expect(Math.abs(mean - 0.3)).toBeLessThan(3.5 * sd);
  expect(text('posterior.csv')).toMatch(/^weight,density,alpha_mu,/);
});

test('a model that fails is named, and the others are kept', () => {
  expect(first.status).toBe(1);
  expect(first.stdout.replace(/\s+/g, ' ')).toContain('“extended” could not be fitted');
  expect(JSON.parse(text('paper', 'summary.json')).log_evidence).toEqual(expect.any(Number));
});

test("a model's name stays text in the page and the LaTeX table", () => {
  expect(text('report.html')).toContain('&lt;b&gt;swaying &amp; 50%');
  expect(text('report.html')).not.toContain('<b>swaying');
  expect(text('results.tex')).toContain('swaying \\& 50\\%');
});

test('a comparison is replaced only when asked, and resuming fits nothing twice', () => {
  const before = text('posterior.csv');
  expect(compare('paper,extended')).toMatchObject({ status: 2, stderr: expect.stringContaining('--resume') });
  rmSync(at('out', 'posterior.csv'));
  expect(compare(`paper,${at('sway.json')}`, '--resume')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('already finished'),
  });
  expect(text('posterior.csv')).toBe(before);
});

// What earlier releases wrote. The spectra are synthetic.
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PAPER_MODEL } from '@spicule/model';
import { mean } from '@spicule/numerics';
import { readCalibration, readComparison, readConfiguration, readRun, readSimulations } from '@spicule/runs';
import { ROOT, scratchFolder, spicule } from '../support/cli';
import { expectNumbersOfFigures } from '../support/figure-numbers';

const FIXTURES = join(__dirname, 'fixtures');
const folder = scratchFolder();

test('a run folder of version 1 opens whole, and can be drawn', async () => {
  const copy = join(folder, 'run-v1');
  cpSync(join(FIXTURES, 'run-v1'), copy, { recursive: true });
  const { record, summary, posterior, diagnostics, observation } = await readRun(copy);
  const stored = (name) => JSON.parse(readFileSync(join(copy, name), 'utf8'));
  expect([record, summary, diagnostics, readCalibration(copy)]).toEqual([
    { ...stored('run.json'), model: PAPER_MODEL },
    ...['summary', 'diagnostics', 'calibration'].map((name) => stored(`${name}.json`)),
  ]);
  expect(mean(posterior.parameters.density, posterior.weights)).toBeCloseTo(
    summary.parameters.density.mean,
    12,
  );
  expect(observation.series.map(({ heightMm, profiles }) => [heightMm, profiles.length])).toEqual([
    [3.5, 8],
    [5, 8],
  ]);
  expect(spicule('report', copy).status).toBe(0);
  expect(readFileSync(join(copy, 'report.html'), 'utf8')).toContain('<svg');
  expectNumbersOfFigures(copy);
});

test('an unfinished run of version 1 is finished from its stored spectra and settings, and keeps its checkpoint', async () => {
  const copy = join(folder, 'unfinished-v1');
  cpSync(join(FIXTURES, 'run-v1'), copy, { recursive: true });
  for (const name of ['summary.json', 'diagnostics.json', 'posterior.csv', 'calibration.json'])
    rmSync(join(copy, name));
  cpSync(join(ROOT, 'libs/runs/src/fixtures/checkpoint-v1'), join(copy, 'checkpoint'), { recursive: true });
  const saved = readdirSync(join(copy, 'checkpoint'));
  const resume = (...more) =>
    spicule('infer', 'moved-away.fits', '--out', copy, '--resume', '--workers', 1, ...more);
  expect(resume('--seed', 4)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('seed was 3 and is 4'),
  });
  expect(resume()).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Spicule 0.1.0 began this run'),
  });
  const { record, summary } = await readRun(copy);
  expect(record).toMatchObject({ formatVersion: 3, startedBy: '0.1.0', seed: 3, inputs: ['spectra.csv'] });
  expect(summary.parameters.width).toMatchObject({ mean: 0.037, sd: 0 });
  expect(readdirSync(join(copy, 'checkpoint'))).toEqual(saved);
});

test('a comparison of version 1, with its run folders of version 2, opens whole and can be drawn', async () => {
  const copy = join(folder, 'comparison-v1');
  cpSync(join(FIXTURES, 'comparison-v1'), copy, { recursive: true });
  const stored = (...names) => JSON.parse(readFileSync(join(copy, ...names), 'utf8'));
  const { comparison, summary, runs } = await readComparison(copy);
  expect([comparison, summary]).toEqual([stored('comparison.json'), stored('summary.json')]);
  expect(runs.map(({ record }) => record.formatVersion)).toEqual([2, 2]);
  for (const { record, summary: ofRun, diagnostics } of runs)
    expect([record, ofRun, diagnostics]).toEqual(
      ['run', 'summary', 'diagnostics'].map((name) => stored(record.model.name, `${name}.json`)),
    );
  for (const path of [copy, join(copy, 'swaying')]) expect(spicule('report', path).status).toBe(0);
  expectNumbersOfFigures(copy);
});

test('a run folder of version 3, with scattering and time, opens whole and can be drawn', async () => {
  const copy = join(folder, 'run-v3');
  cpSync(join(FIXTURES, 'run-v3'), copy, { recursive: true });
  const { record, summary, diagnostics, posterior } = await readRun(copy);
  expect([record, summary, diagnostics]).toEqual(
    ['run', 'summary', 'diagnostics'].map((name) =>
      JSON.parse(readFileSync(join(copy, `${name}.json`), 'utf8')),
    ),
  );
  expect(mean(posterior.derived.mass_flux, posterior.weights) / summary.derived.mass_flux.mean).toBeCloseTo(
    1,
    9,
  );
  expect(readSimulations(copy).simulations).toHaveLength(summary.simulations);
  expect(spicule('report', copy).status).toBe(0);
  expectNumbersOfFigures(copy);
});

test('a configuration of version 1 opens whole', () => {
  const path = join(FIXTURES, 'configuration-v1.json');
  expect(readConfiguration(path)).toEqual({
    ...JSON.parse(readFileSync(path, 'utf8')),
    inputs: [join(FIXTURES, 'run-v1/observation.csv')],
  });
});

// A survey of small synthetic observations: against `infer`, through a queue, across kills, and in its readers.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
/* eslint-disable @nx/enforce-module-boundaries -- test helpers are no part of the libraries' exports */
import { rasterBytes } from '../../libs/io/src/testing/raster-writer';
import { tarBytes } from '../../libs/io/src/testing/tar-writer';
import { launchChromium } from '../../tools/browser';
/* eslint-enable @nx/enforce-module-boundaries */
import { backgroundCommands, parentOf } from '../support/background';
import { drawingSpicule, leavePanelsBlank, scratchFolder } from '../support/cli';
import { examples } from '../support/docs';
import { expectNumbersOfFigures } from '../support/figure-numbers';
import { startRedis } from '../support/redis';
import { surveyTable } from '../support/survey';
import { PAPER, succeed, TWO_PARAMETERS } from '../support/tiny-run';
import { until } from '../support/until';
import { compileTables, describeWith, python } from './peers';

leavePanelsBlank();
const folder = scratchFolder();
const background = backgroundCommands();
const at = (...names) => join(folder, ...names);
const BUDGET = [
  '--profiles',
  12,
  '--heights',
  '5,7',
  '--max-simulations',
  200,
  '--particles',
  100,
  '--source-function',
  'surrogate',
  ...TWO_PARAMETERS,
];
const QUICK = [...PAPER, ...BUDGET];
const TABLE = '=1+1, <img src=x onerror=alert(1)> #&amp;.csv';
/** The inputs of each run that can be fitted, by its name. */
const FITTED = {
  packed: 'packed_raster.tar.gz',
  scan: 'scan',
  '_1+1, _img src=x onerror=alert(1)_ #&amp_': TABLE,
};

const raster = (year, changes = {}) =>
  rasterBytes({ seed: year, primary: { STARTOBS: `${year}-06-06T00:00:00.000` }, ...changes });
const posterior = (...names) => readFileSync(at(...names, 'posterior.csv'), 'utf8');
const survey = (out) => ['survey', at('data'), '--out', at(out), ...QUICK];

function expectLocalBytes(out) {
  for (const name of Object.keys(FITTED))
    expect(posterior(out, name) === posterior('survey', name)).toBe(true);
  expect(surveyTable(at(out))).toEqual(surveyTable(at('survey')));
}

beforeAll(() => {
  mkdirSync(at('data/scan'), { recursive: true });
  const write = (name, bytes) => writeFileSync(at('data', name), bytes);
  write(
    FITTED.packed,
    gzipSync(tarBytes([{ path: 'packed_raster_t000_r00000.fits', content: raster(2014) }])),
  );
  for (const k of [0, 1]) {
    const part = { seed: k + 1, limbDeg: 300, rollDeg: 300, timeS: (i) => 5 * (i + 12 * k) };
    write(`scan/scan_raster_t000_r0000${k}.fits`, raster(2019, part));
  }
  write('disc.fits', raster(2015, { middleArcsec: () => -300 }));
  write('cut <b>.fits', raster(2016).subarray(0, 100_000));
  write('movie.fits', raster(2017, { primary: { INSTRUME: 'SJI' } }));
  succeed('simulate', ...PAPER, '--profiles', 12, '--heights', '5,7', '--out', at('data', TABLE));
  succeed(...survey('survey'), '--workers', 2);
});

test('each observation has a row, and those that failed have their cause', () => {
  expect(surveyTable(at('survey'))).toMatchObject([
    {
      name: 'packed',
      status: 'done',
      date: '2014-06-06T00:00:00.170Z',
      latitude_deg: expect.stringMatching(/^-(89|90)/),
    },
    { name: 'disc', status: 'failed', cause: expect.stringMatching('does not cross the limb') },
    { name: 'scan', status: 'done', latitude_deg: '30', position_angle_deg: '60', files: '2' },
    { status: 'done', date: '', file: at('data', TABLE) },
    { name: 'cut _b_', status: 'failed', cause: expect.stringMatching('is truncated') },
  ]);
});

test.each(Object.entries(FITTED))('the run %s is that of infer with its seed', (name, input) => {
  const { seed } = surveyTable(at('survey')).find((row) => row.name === name);
  succeed('infer', at('data', input), '--out', at('alone', name), '--seed', seed, ...QUICK, '--workers', 1);
  expect(posterior('alone', name) === posterior('survey', name)).toBe(true);
  const files = (out) => readdirSync(at(out, name), { recursive: true }).sort();
  expect(files('survey')).toEqual([...files('alone'), 'survey-entry.json'].sort());
});

test('a dry run tells what is left, what it would skip and the time, and writes nothing', () => {
  expect(succeed(...survey('survey'), '--dry-run').stdout).toMatch(
    '0 would be fitted, 3 done already, and 2 would fail',
  );
  const { stdout } = succeed(...survey('never'), '--dry-run');
  expect(stdout).toMatch(
    /would fail: .*does not cross the limb[^]*Would skip .*movie.fits: it is a slit-jaw/,
  );
  expect(stdout).toMatch(/3 would be fitted.*\nExpect about \d/);
  expect(existsSync(at('never'))).toBe(false);
});

test('after a kill it does only what is left, whatever the order of its inputs', async () => {
  const first = background([
    'survey',
    at('data/scan'),
    at('data', TABLE),
    '--out',
    at('killed'),
    ...QUICK,
    '--workers',
    1,
  ]);
  await first.said(/1 done, 0 failed/);
  const processes = first.processes();
  await first.stop('SIGKILL');
  await until(() => !processes.some(parentOf));
  const finished = Object.keys(FITTED)
    .map((name) => at('killed', name, 'summary.json'))
    .filter(existsSync);
  const writtenMs = statSync(finished[0]).mtimeMs;
  expect(succeed(...survey('killed')).stderr).toMatch('5 observations, 1 of them done already');
  expect(statSync(finished[0]).mtimeMs).toBe(writtenMs);
  expectLocalBytes('killed');
});

test('--split makes a time series, whose parts infer can repeat', () => {
  succeed('survey', at('data/scan'), '--out', at('series'), '--split', 1, ...QUICK);
  const rows = surveyTable(at('series'));
  expect(rows.map(({ date, minutes }) => [date, minutes])).toEqual([
    ['2019-06-06T00:00:00.000Z', '0:1'],
    ['2019-06-06T00:01:00.000Z', '1:2'],
  ]);
  const { name, minutes, seed } = rows[1];
  succeed(
    'infer',
    at('data/scan'),
    '--out',
    at('part'),
    '--minutes',
    minutes,
    '--seed',
    seed,
    ...QUICK,
    '--workers',
    1,
  );
  expect(posterior('part') === posterior('series', name)).toBe(true);
});

const MODELS = ['--models', `paper,${at('sway.json')}`];
const compare = (out) => {
  const [{ seed }] = surveyTable(at('compared'));
  return ['compare', at('data', TABLE), '--out', at(out), '--seed', seed, ...MODELS, ...BUDGET];
};

test('--models tabulates what compare gives', () => {
  writeFileSync(at('sway.json'), JSON.stringify({ populations: [{ laws: ['sway'] }] }));
  succeed('survey', at('data', TABLE), '--out', at('compared'), ...MODELS, ...BUDGET);
  const [{ name, best_model, best_model_probability }] = surveyTable(at('compared'));
  succeed(...compare('models'), '--workers', 1);
  expect(posterior('models') === posterior('compared', name)).toBe(true);
  const [best] = JSON.parse(readFileSync(at('models/comparison.json'), 'utf8')).models;
  expect([best_model, Number(best_model_probability)]).toEqual([best.name, best.probability]);
  expect(existsSync(at('compared', name, 'report.html'))).toBe(true);
});

describeWith(['redis'], 'through a queue', () => {
  test("compare's models are jobs, and give the local bytes", async () => {
    const redis = await startRedis(folder);
    try {
      const worker = background(['worker', '--queue', redis.url, '--workers', 1]);
      await background([...compare('queued-models'), '--queue', redis.url]).succeeded();
      expect(posterior('queued-models') === posterior('models')).toBe(true);
      await worker.said(/Left run \w+ after 2 runs/);
      await worker.stop('SIGTERM');
    } finally {
      await redis.stop();
    }
  });

  test('it outlives a killed worker, and gives the local bytes', async () => {
    const redis = await startRedis(folder);
    try {
      const worker = () => background(['worker', '--queue', redis.url, '--workers', 1]);
      const doomed = worker();
      const coordinator = background([...survey('queued'), '--queue', redis.url, '--workers', 1]);
      await until(async () => (await redis.client.keys('*:lock')).length > 0);
      await doomed.stop('SIGKILL');
      const other = worker();
      await coordinator.succeeded();
      expectLocalBytes('queued');
      await other.said(/Left run \w+ after [34] runs/);
      expect(await redis.client.keys('*')).toEqual([]);
      await other.stop('SIGTERM');
    } finally {
      await redis.stop();
    }
  });
});

describeWith(['python'], 'in Python', () => {
  test("the manual's example runs, and pandas and xarray agree", () => {
    const check = `
import json, numpy as np
table = pd.read_csv("survey/survey.csv", parse_dates=["date"], float_precision="round_trip")
assert list(data["name"].values) == list(table["name"])
for column in ["density_mean", "density_sd", "density_q50", "latitude_deg"]:
    np.testing.assert_array_equal(data[column], table[column])
print(json.dumps([str(data["date"].values[2])[:19], str(table["date"][2]), data["density_mean"].units]))`;
    const code = `import os; os.chdir(${JSON.stringify(folder)}); os.environ["MPLBACKEND"] = "Agg"\n${examples('survey.md', 'python').join('\n')}${check}`;
    expect(JSON.parse(python('-c', code).trim().split('\n').at(-1))).toEqual([
      '2019-06-06T00:00:00',
      '2019-06-06 00:00:00+00:00',
      'Mm⁻²',
    ]);
  });
});

describeWith(['latex'], 'in LaTeX', () => {
  test('the table compiles, whatever the names', () =>
    expect(compileTables(folder, ['survey', 'series'])).toMatch(/2 pages/));
});

describeWith(['chromium'], 'in Chromium', () => {
  test('the page draws the trends, keeps names as text, and links to each report', async () => {
    expect(drawingSpicule('report', at('survey')).status).toBe(0);
    expectNumbersOfFigures(at('survey'));
    const browser = await launchChromium();
    try {
      const page = await browser.newPage({ offline: true, viewport: { width: 390, height: 800 } });
      await page.goto(pathToFileURL(at('survey/report.html')).href);
      expect(await page.$$eval('figure', (all) => all.map(({ id }) => id))).toEqual([
        'by-date',
        'by-latitude',
        'by-number',
      ]);
      expect(await page.textContent('#by-date')).toMatch(/Year.*packed.*scan/s);
      expect(await page.innerText('#differences')).toMatch(/scan\s+×/);
      expect(await page.content()).not.toMatch(/NaN|undefined|Infinity/);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
      expect(await page.innerText('#observations')).toContain('cut <b>.fits is truncated');
      expect(await page.$$('b, img, script')).toEqual([]);
      const links = await page.$$eval('#observations a', (all) => all.map(({ href }) => href));
      expect(links).toHaveLength(3);
      await page.goto(links[2]);
      expect(await page.title()).toContain(TABLE);
    } finally {
      await browser.close();
    }
  });
});

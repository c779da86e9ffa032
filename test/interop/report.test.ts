import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { RUN_FIGURES as ALL_FIGURES } from '@spicule/runs';
import type { Browser } from 'playwright-core';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the README's pictures start the browser in the same way
import { launchChromium } from '../../tools/browser';
import { scratchFolder } from '../support/cli';
import { expectNumbersOfFigures } from '../support/figure-numbers';
import { PAPER, succeed, TINY, writeRaster } from '../support/tiny-run';
import { describeWith, python } from './peers';

const folder = scratchFolder();
const [run, wide] = [join(folder, 'run'), join(folder, 'wide')];
const COMPARISON_FIGURES = ['models', 'model-profiles'];
/** Those of a frozen forest. */
const RUN_FIGURES = ALL_FIGURES.filter((name) => !['time', 'change', 'gas'].includes(name));
const NAME = '<img src=x onerror=alert(1)>&amp; \\input{x} 5%_$.fits';
const NOTE = 'The header says </li><script>alert(2)</script><b>bold</b>.';

beforeAll(() => {
  writeRaster(join(folder, NAME), { OBS_DESC: '<script>alert(3)</script>' });
  succeed('infer', join(folder, NAME), '--out', run, ...PAPER, ...TINY);
  // Text from a header reaches the report by way of the notes.
  const record = JSON.parse(readFileSync(join(run, 'run.json'), 'utf8'));
  writeFileSync(join(run, 'run.json'), JSON.stringify({ ...record, notes: [...record.notes, NOTE] }));
  succeed('calibrate', run, '--trials', 1, '--workers', 1);
});

test("each figure's CSV gives back the marks of its SVG", () => expectNumbersOfFigures(run));

describeWith(['chromium'], 'the report, in Chromium with the network off', () => {
  let browser: Browser;
  beforeAll(async () => (browser = await launchChromium()));
  afterAll(() => browser.close());

  async function open(path: string, width = 1280) {
    const page = await browser.newPage({ offline: true, viewport: { width, height: 800 } });
    const url = pathToFileURL(path).href;
    const trouble: string[] = [];
    page.on('console', (message) => trouble.push(message.text()));
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('request', (request) => request.url() === url || trouble.push(request.url()));
    await page.goto(url);
    return { page, trouble };
  }

  test.each([1280, 390])('draws every figure, %i pixels wide', async (width) => {
    const { page, trouble } = await open(join(run, 'report.html'), width);
    const panels = await page.$$eval('figure svg[role=img]', (svgs) =>
      svgs.map((svg) => ({
        figure: svg.closest('figure')?.id,
        width: svg.getBoundingClientRect().width,
        // Frames and ticks are black, and data have other colours, an image's among them, or lines with round joins.
        marks: [
          ...svg.querySelectorAll<SVGPathElement>(
            'path[stroke-linejoin], path[fill="#0072b2"], path[fill^="rgb"]',
          ),
        ].filter((path) => path.getBBox().width > 0).length,
        labels: svg.querySelectorAll('text').length,
      })),
    );
    expect(new Set(panels.map(({ figure }) => figure))).toEqual(new Set(RUN_FIGURES));
    expect(panels.filter((panel) => panel.width < 250 || panel.marks === 0 || panel.labels < 6)).toEqual([]);
    expect(await page.content()).not.toMatch(/NaN|undefined|Infinity/);
    expect(await page.$$eval('section', (all) => all.slice(0, 2).map(({ id }) => id))).toEqual([
      'verdict',
      'results',
    ]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    expect(trouble).toEqual([]);
  });

  test('keeps markup as text, in the page and in the LaTeX', async () => {
    const { page } = await open(join(run, 'report.html'));
    expect(await page.title()).toContain(NAME);
    expect(await page.innerText('header')).toContain(NAME);
    expect(await page.innerText('#settings')).toContain(NOTE);
    expect(await page.locator('script, img, b').count()).toBe(0);
    expect(readFileSync(join(run, 'results.tex'), 'utf8')).toContain(
      String.raw`\&amp; \textbackslash{}input\{x\} 5\%\_\$.fits`,
    );
  });

  test("a comparison's first screen says what to quote, and its figures follow", async () => {
    const copy = join(folder, 'comparison');
    cpSync(join(__dirname, '../e2e/fixtures/comparison-v1'), copy, { recursive: true });
    succeed('report', copy);
    const { page, trouble } = await open(join(copy, 'report.html'));
    const advice = await page.getByText('Quote the combined medians').boundingBox();
    expect(advice.y + advice.height).toBeLessThan(800);
    expect(await page.$$eval('figure', (all) => all.map(({ id }) => id))).toEqual(COMPARISON_FIGURES);
    expect(await page.content()).not.toMatch(/NaN|undefined|Infinity/);
    expect(trouble).toEqual([]);
  });

  test('each figure opens on its own', async () => {
    expect(readdirSync(join(run, 'figures'))).toHaveLength(2 * RUN_FIGURES.length);
    for (const name of RUN_FIGURES) {
      const { page, trouble } = await open(join(run, `figures/${name}.svg`));
      const root = await page.evaluate(() => [
        document.documentElement.tagName,
        document.querySelectorAll('parsererror').length,
      ]);
      expect([name, ...root, trouble]).toEqual([name, 'svg', 0, []]);
      await page.close();
    }
  });

  test('stays under 5 MB with 50 heights', async () => {
    const heights = Array.from({ length: 50 }, (_, i) => (5 + i / 5).toFixed(1)).join(',');
    succeed('simulate', ...PAPER, '--heights', heights, '--profiles', 8, '--out', join(folder, 'wide.csv'));
    succeed(
      'infer',
      join(folder, 'wide.csv'),
      '--out',
      wide,
      '--method',
      'paper',
      '--max-simulations',
      100,
      '--workers',
      1,
    );
    expect(statSync(join(wide, 'report.html')).size).toBeLessThan(5e6);
    const { page, trouble } = await open(join(wide, 'report.html'));
    expect([await page.locator('#best-fit svg[role=img]').count(), trouble]).toEqual([50, []]);
  });
});

describeWith(['python'], 'the results, in Python', () => {
  const inFolder = (code: string) =>
    python('-c', `import os\nos.chdir(${JSON.stringify(folder)})\nos.environ["MPLBACKEND"] = "agg"\n${code}`)
      .trim()
      .split('\n')
      .at(-1) ?? '';
  const summary = () => JSON.parse(readFileSync(join(run, 'summary.json'), 'utf8'));

  test("ArviZ's summary agrees with summary.json, and the weights are kept", () => {
    const { stats, weighted, prior, start, draws, particles, same } = JSON.parse(
      inFolder(`
import json, arviz as az, numpy as np, pandas as pd
data = az.from_netcdf("run/posterior.nc")
table = pd.read_csv("run/posterior.csv", float_precision="round_trip")
spectra = pd.read_csv("run/observation.csv", comment="#").iloc[:, 2:].to_numpy()
print(json.dumps({
    "stats": az.summary(data, kind="stats", round_to="none").to_dict("index"),
    "weighted": {name: table[name].tolist() for name in table},
    "prior": np.quantile(np.log(data.prior["density"] / 0.05) / np.log(100), [0.25, 0.75]).tolist(),
    "start": data.posterior.attrs["observation_start"],
    "draws": data.posterior.sizes["draw"],
    "particles": {name: data.particles[name].values.tolist() for name in data.particles},
    "same": bool(np.allclose(data.observed_data["intensity"].values.reshape(spectra.shape), spectra)),
}))`),
    );
    const estimates: Record<string, { mean: number; sd: number }> = {
      ...summary().parameters,
      ...summary().derived,
    };
    expect(Object.keys(stats).sort()).toEqual(Object.keys(estimates).sort());
    for (const [name, { mean, sd }] of Object.entries(estimates)) {
      // Systematic resampling gets each particle's count right to within one, with a variance of at most 1/4.
      const error = (power: number) =>
        Math.hypot(...weighted[name].map((value: number) => (value - mean) ** power)) / (2 * draws);
      expect(Math.abs(stats[name].mean - mean)).toBeLessThanOrEqual(4 * error(1));
      expect(Math.abs(stats[name].sd ** 2 * (1 - 1 / draws) - sd ** 2)).toBeLessThanOrEqual(4 * error(2));
    }
    expect(particles).toEqual(weighted);
    expect([same, start]).toEqual([true, '2016-02-21T12:29:00.170Z']);
    // Of 2,000 draws, a quartile has an error of 0.01.
    prior.forEach((share, k) => expect(Math.abs(share - [0.25, 0.75][k])).toBeLessThan(0.04));
  });
});

// Follows docs/add-a-model.md in an empty folder.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ANGSTROM_PER_KMS, BASE_RADIUS_MM, FWHM_PER_SD, LINE_SPREAD_FWHM_A } from '@spicule/model';
import { dot, mean, normalCdf, range, standardDeviation, sum } from '@spicule/numerics';
import { drawingSpicule, leavePanelsBlank, ROOT, scratchFolder, SPICULE, startSpicule } from '../support/cli';
import { startRedis } from '../support/redis';
import { parse } from './oracle';
import { describeWith } from './peers';

leavePanelsBlank();
const folder = scratchFolder();
const page = readFileSync(join(ROOT, 'docs/add-a-model.md'), 'utf8');
const run = (...args) =>
  execFileSync(process.execPath, [SPICULE, ...args.map(String)], {
    cwd: folder,
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 2 ** 28,
  });
const read = (path) => readFileSync(join(folder, path), 'utf8');
const FIXED =
  'mean_mu=0.25 concentration_mu=4 mean_speed=50 concentration_v=22 sigma_r=0.57 density=1 width=0.037'
    .split(' ')
    .flatMap((prior) => ['--prior', prior]);
const SHORT = {
  simulate: ['--profiles', 12, '--heights', '5,7'],
  infer: ['--max-simulations', 300, '--particles', 100, ...FIXED],
};

beforeAll(() => {
  const files = [...page.matchAll(/Save it as `(.+?)`:\n\n```\w+\n(.+?)```/gs)];
  expect(files).toHaveLength(4);
  for (const [, path, content] of files) writeFileSync(join(folder, path), content);
  writeFileSync(join(folder, 'even.csv'), 'wavelength_A,1\n2790,100000\n2800,100000\n');
  for (const [, command] of page.matchAll(/^spicule (.+)$/gm)) {
    const words = command.split(' ');
    run(...words, ...SHORT[words[0]]);
  }
});

test("the page's commands put the parameters in the summary and the report", () => {
  expect(drawingSpicule('report', join(folder, 'heated')).status).toBe(0);
  for (const [out, name, words] of [
    ['heated', 'heating', 'heating (Mm'],
    ['waves', 'spread_l', 'Spread of lengths'],
    ['waves', 'kink_speed', 'Amplitude of the kink wave'],
  ]) {
    expect(JSON.parse(read(`${out}/summary.json`)).parameters[name].sd).toBeGreaterThan(0);
    expect(read(`${out}/report.html`)).toContain(words);
  }
});

test('a comparison and a survey name the parts too', () => {
  run(
    'compare',
    'waves.csv',
    '--models',
    'paper,waves.json',
    '--prior',
    'kink_speed=0:30',
    '--out',
    'both',
    ...SHORT.infer,
  );
  expect(read('both/report.html')).toContain('Amplitude of the kink wave');
  run('survey', 'waves.csv', '--model', 'waves.json', '--out', 'survey', ...SHORT.infer);
  expect(read('survey/report.html')).toContain('Spread of lengths');
  expect(read('survey/survey.csv')).toContain('kink_speed_mean');
});

describeWith(['redis'], 'a queue', () => {
  test('gives the same posterior, and the module runs at the coordinator alone', async () => {
    const log = join(folder, 'ran.log');
    const tell = `import { appendFileSync } from 'node:fs'; appendFileSync(${JSON.stringify(log)}, process.ppid + '\\n');\n`;
    writeFileSync(join(folder, 'told.mjs'), tell + read('waves.mjs'));
    writeFileSync(join(folder, 'told.json'), read('waves.json').replace('waves.mjs', 'told.mjs'));
    const redis = await startRedis(folder);
    const worker = startSpicule('worker', '--queue', redis.url, '--workers', 1);
    try {
      run(
        'infer',
        'waves.csv',
        '--model',
        'told.json',
        '--out',
        'queued',
        '--queue',
        redis.url,
        ...SHORT.infer,
      );
      run('calibrate', 'queued', '--trials', 2, '--queue', redis.url);
    } finally {
      worker.child.kill();
      await Promise.all([worker.ended, redis.stop()]);
    }
    expect(read('queued/posterior.csv')).toBe(read('waves/posterior.csv'));
    expect(new Set(read('ran.log').trim().split('\n')).size).toBe(1);
  });
});

/** Thin, upright and at rest, in even light. */
const STILL =
  'density=0.1,alpha_mu=1e4,beta_mu=0.01,alpha_v=0.01,beta_v=1e4,opacity=1e-5,sigma_r=0.3,width=0.05';
const RISES_MM = [1, 4];

/** The column is in proportion to the share of spicules that reach the ray, which rises as y²/2R_b. */
function reachingMm(riseMm) {
  const risesMm = range(3000).map((k) => riseMm + ((k + 0.5) * 0.1) ** 2 / (2 * BASE_RADIUS_MM));
  const dilution = (mm) => (1 - Math.sqrt(1 - (1 + mm / BASE_RADIUS_MM) ** -2)) / 2;
  return 0.2 * sum(risesMm.map((mm) => dilution(mm) * normalCdf(-Math.log(mm / 3) / 0.5)));
}

for (const [backend, peers, profiles] of [
  ['wasm', [], 3000],
  ['cpu', [], 100],
  ['native', ['tensorflow'], 1000],
  ['webgpu', ['webgpu'], 500],
]) {
  describeWith(peers, backend, () => {
    test('both examples give the intensity and the line width that their formulas do', () => {
      const text = run(
        ...[
          'simulate',
          '--model',
          'waves.json',
          '--out',
          '-',
          '--noise',
          'none',
          '--illumination',
          'even.csv',
        ],
        ...['--theta', `${STILL},median_l=3,spread_l=0.5,kink_speed=20`, '--backend', backend],
        ...['--heights', RISES_MM.map((riseMm) => `${riseMm + 2}Mm`).join(), '--profiles', profiles],
      );
      const expectMean = (values, expected) =>
        expect(Math.abs(mean(values) - expected)).toBeLessThan(
          0.015 * expected + (4 * standardDeviation(values)) / Math.sqrt(profiles),
        );
      const offsets2 = range(79).map((pixel) => ((pixel - 39) * 0.0256) ** 2);
      // A wave of amplitude v has the variance v²/2, and half of that is along the line of sight.
      const varianceA2 =
        0.05 ** 2 / 2 + (LINE_SPREAD_FWHM_A / FWHM_PER_SD) ** 2 + (20 * ANGSTROM_PER_KMS) ** 2 / 4;
      parse(text, RISES_MM.length).forEach((atHeight, h) => {
        const columnMm = 4 * Math.PI * 0.3 ** 2 * 0.1 * reachingMm(RISES_MM[h]);
        const total = (1e5 * 1e-5 * columnMm * Math.sqrt(Math.PI) * 0.05) / 0.0256;
        expectMean(atHeight.map(sum), total);
        expectMean(
          atHeight.map((profile) => dot(profile, offsets2)),
          total * varianceA2,
        );
      });
    });
  });
}

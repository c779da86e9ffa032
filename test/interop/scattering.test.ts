// The `nlte` lighting through the built commands, with a user's law and a queue.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '@spicule/numerics';
import { backgroundCommands } from '../support/background';
import { leavePanelsBlank, scratchFolder, spicule } from '../support/cli';
import { startRedis } from '../support/redis';
import { succeed } from '../support/tiny-run';
import { describeWith } from './peers';

leavePanelsBlank();
const folder = scratchFolder();
const background = backgroundCommands();
const path = (...names) => join(folder, ...names);
const read = (...names) => readFileSync(path(...names), 'utf8');

const HEATING = `export default ({ law, exp }) => [law({
  name: 'heating',
  parameters: { heating: { limits: [0, 0.2], example: 0, prior: { min: 0, max: 0.1 } } },
  act: ({ widthA }, { riseMm }, { heating }) => ({ widthA: widthA.times(exp(heating.times(riseMm))) }),
})];`;
const MODEL = { lighting: 'nlte', parts: ['heating.mjs'], populations: [{ laws: ['heating'] }] };
const VIEW = ['--profiles', 12, '--heights', '5,7'];
const infer = (out) => [
  ...['infer', path('spectra.csv'), '--model', path('heated.json'), '--mg-index', 0.16, '--out', path(out)],
  ...['--max-simulations', 240, '--particles', 200, '--prior', 'density=0.1:0.4'],
];

beforeAll(() => {
  writeFileSync(path('heating.mjs'), HEATING);
  writeFileSync(path('heated.json'), JSON.stringify(MODEL));
  succeed('simulate', ...VIEW, '--out', path('spectra.csv'));
  succeed(...infer('run'), '--workers', 1);
});

test('a run has the gas in its files, within the cuts of the prior', () => {
  const [header, ...rows] = read('run', 'posterior.csv')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const column = (name) => rows.map((row) => Number(row[header.indexOf(name)]));
  expect(Math.max(...column('gas_pressure'))).toBeLessThanOrEqual(0.5);
  expect(Math.max(...column('column_depth'))).toBeLessThanOrEqual(200);
  for (const name of ['turbulence', 'mass_flux', 'temperature'])
    expect(Math.min(...column(name))).toBeGreaterThan(0);
  expect(read('run', 'results.tex')).toContain('Gas temperature');
  expect(read('run', 'results.tex')).not.toContain('Doppler temperature');
  expect(read('run', 'report.html')).toContain('at a Mg II index of 0.16');
  expect(read('run', 'figures', 'gas.csv')).toContain('solar wind');
  const [{ disc, neighbours, thermal }] = JSON.parse(read('run', 'diagnostics.json')).lightShares;
  expect(sum([disc, neighbours, thermal].map(Math.abs))).toBeCloseTo(1, 2);
});

test.each([
  [['--model', 'nlte', '--theta', 'gas_temperature=30000'], 'from 6000 to 20000'],
  [['--model', 'paper', '--mg-index', 0.16], '--illumination observed'],
  [['--model', 'nlte', '--mg-index', 1.6], '0.145 to 0.18'],
])('simulate %j exits 2, and says "%s"', (flags, remedy) => {
  const { status, stderr } = spicule('simulate', ...flags, ...VIEW, '--out', '-');
  expect([status, stderr.replace(/\s+/g, ' ')]).toEqual([2, expect.stringContaining(remedy)]);
});

test('priors that leave no gas exit 2, and give the thermal width', () => {
  const { status, stderr } = spicule(...infer('none'), '--prior', 'width=0.01');
  expect([status, stderr.replace(/\s+/g, ' ')]).toEqual([2, expect.stringContaining('0.019 Å at 6000 K')]);
});

describeWith(['redis'], 'a queue', () => {
  test('gives the local bytes', async () => {
    const redis = await startRedis(folder);
    try {
      const worker = background(['worker', '--workers', 1, '--queue', redis.url]);
      await background([...infer('queued'), '--queue', redis.url]).succeeded();
      await worker.stop('SIGTERM');
      expect(read('queued', 'posterior.csv')).toBe(read('run', 'posterior.csv'));
    } finally {
      await redis.stop();
    }
  });
});

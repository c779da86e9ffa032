// Random sequences of commands, kills and the user's own files, on one folder.
import { contentsOf, killedAt, markOf, writeTable } from './testing/stand-ins';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseSpectraTable } from '@spicule/io';
import fc from 'fast-check';
import { calibrate, compare, infer, report, settle, SILENT, survey } from './index';

const root = mkdtempSync(join(tmpdir(), 'spicule-'));
afterAll(() => rmSync(root, { recursive: true }));
const out = join(root, 'out');
const TABLES = [writeTable(join(root, 'A.csv'), 1), writeTable(join(root, 'B.csv'), 2)];
const MODELS = [
  ['paper', 'extended'],
  ['paper', 'extended', 'two-populations'],
  ['extended', 'two-populations'],
];
const USERS_FILES = [
  ...['notes.txt', 'results.tex', 'run.json', 'summary.json', 'survey.csv', 'calibration.json'],
  ...[
    'figures/corner.svg',
    'figures/mine.svg',
    'checkpoint/nn/weights.pt',
    'paper/results.tex',
    'A/notes.txt',
  ],
];

const command = fc.record({
  name: fc.constantFrom(
    'infer',
    'compare',
    'survey',
    'survey of models',
    'calibrate',
    'report',
    'infer into a part',
  ),
  table: fc.constantFrom(...TABLES),
  seed: fc.constantFrom(1, 1, 1, 2),
  models: fc.constantFrom(...MODELS),
  existing: fc.constantFrom({}, { resume: true }, { overwrite: true }),
  killAt: fc.oneof(fc.constant(Infinity), fc.nat(12), fc.nat(70)),
});
const step = fc.oneof(
  { arbitrary: command, weight: 7 },
  { arbitrary: fc.constantFrom(...USERS_FILES), weight: 1 },
);

function perform({ name, table, seed, models, existing }) {
  const request = { inputs: [table], out, seed, backend: 'wasm', ...existing };
  return {
    infer: () => infer(settle('infer', request), SILENT),
    'infer into a part': () =>
      infer(settle('infer', { ...request, out: join(out, seed === 1 ? 'paper' : 'A') }), SILENT),
    compare: () => compare(settle('compare', { ...request, models }), SILENT),
    survey: () => survey(settle('survey', request), SILENT),
    'survey of models': () => survey(settle('survey', { ...request, models }), SILENT),
    calibrate: () => calibrate(out, settle('calibrate', { trials: 1 }), SILENT),
    report: () => report(out, SILENT),
  }[name]();
}

/** What the files of one folder say of the spectra and the seed that they came from. */
function marksIn(contents: Record<string, string>, prefix: string): number[] {
  const text = (name) => contents[prefix + name];
  const json = (name) => text(name) && JSON.parse(text(name));
  const spectra = text('observation.csv') && parseSpectraTable(text('observation.csv'), '', {}).observation;
  return [
    spectra && markOf(spectra, json('run.json').seed),
    json('summary.json')?.parameters.density.mean,
    json('diagnostics.json')?.exposuresPerForest,
    json('calibration.json')?.trials[0].truth.density,
    text('posterior.csv')?.split('\n')[1].split(',')[1],
    ...['results.tex', 'report.html', 'posterior.nc', 'figures/corner.svg', 'figures/models.svg'].map(
      (name) => /^mark (\d+)/.exec(text(name) ?? '')?.[1],
    ),
  ].flatMap((mark) => (mark === undefined ? [] : Number(mark)));
}

/** A run is of one table and one seed, a comparison of one table, and a survey of one choice of settings. */
function expectOneResult(contents: Record<string, string>, prefix = '') {
  const has = (name) => prefix + name in contents;
  const { runs = [] } = JSON.parse(contents[`${prefix}spicule-files.json`] ?? '{}');
  const ofRuns = runs.flatMap((name) => marksIn(contents, `${prefix}${name}/`));
  expect(
    [has('run.json'), has('comparison.json') || ofRuns.length > 0, has('survey.json')].filter(Boolean).length,
  ).toBeLessThan(2);
  expect(
    new Set([...marksIn(contents, prefix), ...ofRuns].map((mark) => Math.floor(mark / 1000))).size,
  ).toBeLessThan(2);
  expect(new Set(marksIn(contents, prefix)).size).toBeLessThan(2);
  if (prefix !== '') return;
  const entries = Object.keys(contents).filter((name) => name.endsWith('/survey-entry.json'));
  const done = entries.map((name) => JSON.parse(contents[name])).filter(({ status }) => status === 'done');
  expect(new Set(done.map(({ settings }) => JSON.stringify(settings))).size).toBeLessThan(2);
  for (const name of new Set(Object.keys(contents).map(dirname)))
    if (name !== '.') expectOneResult(contents, `${name}/`);
}

test("a refusal changes no byte, the user's files outlive all, and the folder holds one result", async () => {
  const seen = { done: 0, refused: 0, killed: 0 };
  const property = fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 10 }), async (steps) => {
    rmSync(out, { recursive: true, force: true });
    const users: Record<string, string> = {};
    for (const next of steps) {
      if (typeof next === 'string') {
        // Of Spicule's own files, people edit those of the report.
        if (existsSync(join(out, next)) && next.endsWith('.json')) continue;
        mkdirSync(dirname(join(out, next)), { recursive: true });
        writeFileSync(join(out, next), (users[next] = '{ "mine": true }'));
        continue;
      }
      const before = contentsOf(out);
      const outcome = await killedAt(out, next.killAt, () => perform(next)).then(
        (killed) => (killed ? 'killed' : 'done'),
        (error) => (error.name === 'InputError' ? 'refused' : Promise.reject(error)),
      );
      seen[outcome]++;
      const after = contentsOf(out);
      if (outcome === 'refused') expect(after).toEqual(before);
      expect(after).toMatchObject(users);
      expectOneResult(Object.fromEntries(Object.entries(after).filter(([name]) => !(name in users))));
    }
  });
  await fc.assert(property, {
    seed: 1,
    numRuns: process.env.SPICULE_THOROUGH ? 400 : 40,
  });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(30);
});

test.each([
  ['infer', {}],
  ['compare', { models: MODELS[0] }],
])('%s over an earlier result, killed at any step, can be brought to the end', async (name, more) => {
  const call = (table, existing) => perform({ name, table, seed: 1, existing, ...more });
  rmSync(out, { recursive: true, force: true });
  await call(TABLES[1], {});
  const whole = contentsOf(out);
  for (let killAt = 0; ; killAt += process.env.SPICULE_THOROUGH ? 1 : 5) {
    await call(TABLES[0], { overwrite: true });
    if (!(await killedAt(out, killAt, () => call(TABLES[1], { overwrite: true })))) break;
    expectOneResult(contentsOf(out));
    // While the old result is still going, the call is repeated as it was.
    await call(TABLES[1], { resume: true }).catch(() => call(TABLES[1], { overwrite: true }));
    expect(Object.keys(contentsOf(out)).filter((file) => !file.includes('checkpoint'))).toEqual(
      Object.keys(whole),
    );
    expect(contentsOf(out)['posterior.csv']).toBe(whole['posterior.csv']);
  }
});

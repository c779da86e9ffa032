// What each workflow does with a folder that is not empty.
import { contentsOf, faults, fits, FIXTURES, killedAt, writeTable } from './testing/stand-ins';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { readCalibration, readRun } from '@spicule/runs';
import * as workflows from './index';

const root = fs.mkdtempSync(join(tmpdir(), 'spicule-'));
afterAll(() => fs.rmSync(root, { recursive: true }));
const at = (...names) => join(root, ...names);
const [A, B, out] = ['data/A.csv', 'data/B.csv', 'out'].map((name) => at(name));
const models = ['paper', 'extended'];

const said = { notes: [], faults: [] };
const monitor = {
  ...workflows.SILENT,
  note: (text) => said.notes.push(text),
  fault: (text) => said.faults.push(text),
};
const [infer, compare, survey, extract] = ['infer', 'compare', 'survey', 'extract'].map(
  (name) =>
    async (input, more = {}) =>
      workflows[name](
        workflows.settle(name, {
          inputs: input && [input].flat(),
          out,
          ...(name !== 'extract' && { backend: 'wasm' }),
          ...more,
        }),
        monitor,
      ),
);
const calibrate = (trials) => workflows.calibrate(out, workflows.settle('calibrate', { trials }), monitor);

function put(name, text = 'mine') {
  fs.mkdirSync(dirname(at(name)), { recursive: true });
  fs.writeFileSync(at(name), text);
}

async function expectRefusal(call, message) {
  const before = contentsOf(root);
  await expect(call()).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  expect(contentsOf(root)).toEqual(before);
}

beforeEach(() => {
  for (const name of fs.readdirSync(root)) fs.rmSync(at(name), { recursive: true });
  writeTable(A, 1);
  writeTable(B, 2);
  fits.length = 0;
  Object.assign(faults, { model: '', report: false });
  Object.assign(said, { notes: [], faults: [] });
});

describe('a run', () => {
  test("names every clash, and deletes only Spicule's files", async () => {
    await infer(A);
    for (const name of ['checkpoint/nn/weights.pt', 'results.tex', 'figures/forest.svg']) put(`out/${name}`);
    await expectRefusal(() => infer(B), /holds a finished run.*results\.tex.*forest\.svg/);
    await expectRefusal(() => infer(B, { overwrite: true }), /results\.tex.*forest\.svg/);
    for (const name of ['results.tex', 'figures/forest.svg']) fs.rmSync(join(out, name));
    await infer(B, { overwrite: true });
    expect(contentsOf(out)).toMatchObject({ 'checkpoint/nn/weights.pt': 'mine', 'results.tex': 'mark 2001' });
  });

  test('never replaces its input', async () => {
    await infer(A);
    await expectRefusal(() => infer(join(out, 'observation.csv'), { overwrite: true }), 'overwrite an input');
  });

  test('is repeated from its run.json, even when its input has gone', async () => {
    await infer(A, { seed: 7, model: 'extended', profiles: 8, priors: { width: 0.037 } });
    fs.rmSync(A);
    await infer(undefined, { config: join(out, 'run.json'), out: at('again') });
    expect(contentsOf(at('again'))).toEqual(contentsOf(out));
    await infer(B, { config: join(out, 'run.json'), out: at('other') });
    expect(fits.at(-1)).toEqual({ model: 'extended', mark: 2007 });
  });

  test('of an earlier release is resumed only with its own spectra, and can be replaced', async () => {
    fs.cpSync(join(FIXTURES, 'run-v1'), out, { recursive: true });
    await expectRefusal(() => infer(B, { resume: true }), 'the spectra differ');
    await expectRefusal(() => infer(undefined, { resume: true, heights: '5Mm' }), 'spectra.csv');
    await infer(join(FIXTURES, 'run-v1/observation.csv'), { resume: true });
    expect(fits).toEqual([]);
    await infer(B, { overwrite: true });
    expect(contentsOf(out)).not.toHaveProperty(['calibration.json']);
  });

  test("of an earlier release keeps the user's table", async () => {
    fs.cpSync(join(FIXTURES, 'run-v1'), out, { recursive: true });
    put('out/results.tex');
    await expectRefusal(() => infer(B, { overwrite: true }), 'results.tex');
  });

  test('gains trials with each calibration, and keeps what was edited', async () => {
    await infer(A);
    await calibrate(2);
    put('out/results.tex');
    const { trials } = await calibrate(3);
    expect(contentsOf(out)['results.tex']).toBe('mine');
    expect(said.notes.join()).toMatch(/Kept .*results\.tex/);
    fs.rmSync(join(out, 'calibration.json'));
    await calibrate(5);
    expect(readCalibration(out).trials).toEqual(trials);
    expect(new Set(trials.map(({ coordinates }) => coordinates.density.rank)).size).toBe(5);
  });
});

describe('a comparison', () => {
  test('shares its folder with no run, and its runs are not replaced one by one', async () => {
    await compare(A, { models });
    await expectRefusal(() => infer(B, { overwrite: true }), 'holds a comparison');
    await expectRefusal(
      () => infer(B, { overwrite: true, out: join(out, 'paper') }),
      'a part of the comparison',
    );
  });

  test('is resumed only with the same spectra and settings', async () => {
    await compare(A, { models });
    await expectRefusal(
      () => compare(A, { models, resume: true, priors: { sway: { min: 0, max: 10 } } }),
      /for "extended", priors/,
    );
    await expectRefusal(
      () => compare(B, { models: [...models, 'two-populations'], resume: true }),
      'the spectra differ',
    );
    await compare(A, { models: [...models, 'two-populations'], resume: true });
    // The model that is left out has another disc than the first.
    await compare(A, { models, resume: true });
    expect(fits.map(({ model }) => model)).toEqual([...models, 'two-populations']);
  });

  test("spares the user's figures, and its own input", async () => {
    put('out/figures/models.svg');
    await expectRefusal(() => compare(A, { models }), 'models.svg');
    fs.renameSync(join(out, 'figures/models.svg'), join(out, 'figures/corner.svg'));
    await compare(A, { models });
    expect(contentsOf(out)['figures/corner.svg']).toBe('mine');
    await expectRefusal(
      () => compare(join(out, 'paper/observation.csv'), { models, overwrite: true }),
      'overwrite an input',
    );
  });

  test('is replaced whole, with the models that the new one lacks', async () => {
    await compare(A);
    await compare(B, { models, overwrite: true });
    expect(fs.existsSync(join(out, 'two-populations'))).toBe(false);
    expect((await readRun(join(out, 'extended'))).summary.parameters.density.mean).toBe(2001);
  });
});

describe('a survey', () => {
  const statuses = ({ rows }) => rows.map(({ name, status }) => `${name} ${status}`);

  test('fits again what has changed, and not what was only touched or moved', async () => {
    await survey(at('data'));
    fs.appendFileSync(A, '\n');
    fs.renameSync(B, at('data/moved.csv'));
    await survey(at('data'));
    expect(fits).toHaveLength(2);
    writeTable(A, 3);
    expect(statuses(await survey(at('data')))).toEqual(['A done', 'B done']);
    expect(Math.floor(fits[2].mark / 1000)).toBe(3);
  });

  test('keeps the other rows when one is replaced, and so refuses other settings', async () => {
    await survey(at('data'));
    expect(statuses(await survey(A, { overwrite: true }))).toEqual(['A done', 'B done']);
    expect(fits).toHaveLength(3);
    await expectRefusal(() => survey(A, { overwrite: true, seed: 2 }), 'fitted B with other settings');
    expect(statuses(await survey(at('data'), { overwrite: true, seed: 2 }))).toEqual(['A done', 'B done']);
  });

  test.each([
    ['can no longer be read', () => fs.truncateSync(A, 100)],
    ['now fail', () => (writeTable(A, 3), (faults.model = 'extended'))],
  ])('keeps a result whose files %s, and says so', async (cause, damage) => {
    const [before] = (await survey(A)).rows;
    damage();
    const [after] = (await survey(A)).rows;
    expect(after).toMatchObject({
      status: 'done',
      estimates: before.estimates,
      cause: expect.stringContaining(cause),
    });
    expect(said.notes.join()).toContain(cause);
    writeTable(A, 1);
    expect((await survey(A)).rows[0].cause).toBeUndefined();
  });

  test('tells of a missing report, and draws it on a repeat', async () => {
    faults.report = true;
    await survey(A);
    expect(said.faults).toEqual([expect.stringContaining('the report could not be written')]);
    faults.report = false;
    expect((await survey(A)).rows[0].hasReport).toBe(true);
    expect(fits).toHaveLength(1);
  });

  test("takes none of Spicule's tables as input, and all of the user's", async () => {
    put('data/run.json', '{ "seed": 1 }');
    await infer(A, { out: at('data/run') });
    for (const folder of ['data/survey', 'data/survey', 'data', 'data'])
      expect(statuses(await survey(at('data'), { out: at(folder), models }))).toEqual(['A done', 'B done']);
    expect(said.notes[0]).toMatch(/Skipped the tables that Spicule wrote in .*run\.$/);
  });

  test('fails a row if one of its models does, and then fits only that one', async () => {
    faults.model = 'extended';
    expect((await survey(A, { models })).rows).toMatchObject([{ status: 'failed', estimates: {} }]);
    expect(said.faults).toEqual([expect.stringMatching(/"extended" could not be fitted.*too few/)]);
    faults.model = '';
    expect(statuses(await survey(A, { models }))).toEqual(['A done']);
    expect(fits.map(({ model }) => model)).toEqual(models);
  });

  test('killed at any step, fits no stored model again, and ends with the same files', async () => {
    await survey(A, { models });
    const whole = contentsOf(out);
    for (let step = 0; ; step += process.env.SPICULE_THOROUGH || step < 6 ? 1 : 3) {
      fs.rmSync(out, { recursive: true });
      if (!(await killedAt(out, step, () => survey(A, { models })))) break;
      const stored = models.filter((name) => fs.existsSync(join(out, 'A', name, 'summary.json')));
      fits.length = 0;
      await survey(A, { models });
      expect([...stored, ...fits.map(({ model }) => model)]).toEqual(models);
      expect(Object.keys(contentsOf(out))).toEqual(Object.keys(whole));
      expect(contentsOf(out)['survey.csv']).toBe(whole['survey.csv']);
    }
  });

  test('goes on while a spreadsheet holds its table, and says so', async () => {
    const { renameSync } = fs;
    const locked = jest.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (String(to).endsWith('survey.csv')) throw Object.assign(new Error('locked'), { code: 'EPERM' });
      renameSync(from, to);
    });
    expect(statuses(await survey(at('data')).finally(() => locked.mockRestore()))).toEqual([
      'A done',
      'B done',
    ]);
    expect(said.faults).toEqual([expect.stringContaining('survey.csv')]);
    await survey(undefined);
    expect(contentsOf(out)['survey.csv']).toMatch(/\nA,done.*\nB,done/);
  });
});

test("extract replaces its own table, and the user's files only if told to", async () => {
  const [table, plot] = [at('mine.csv'), at('mine.svg')];
  put('mine.csv');
  put('mine.svg');
  await expectRefusal(() => extract(A, { out: table, plot: true }), /mine\.csv and .*mine\.svg/);
  await extract(A, { out: table, overwrite: true });
  await extract(B, { out: table });
  expect(fs.readFileSync(table, 'utf8')).toMatch(/^3\.5,[^,]*,2,/m);
  await expectRefusal(() => extract(B, { out: table, plot }), /replace \S*mine\.svg, which/);
  await infer(A);
  await expectRefusal(
    () => extract(B, { out: join(out, 'observation.csv'), overwrite: true }),
    'a part of the result',
  );
});

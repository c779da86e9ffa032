import fc from 'fast-check';
import { planSurvey } from './plan';

const table = (file, identity = file) => ({ identity, files: [file] });
const raster = (minutes) => ({ ...table('/d/long.fits'), timesMs: [0, 60_000 * minutes] });
const row = (name, status, observation) => ({ name, status, ...observation });
const plan = (observations, rows = [], slicing = {}, others = []) =>
  planSurvey(observations, slicing, { rows, names: [...rows.map(({ name }) => name), ...others] });
const namesOf = ({ runs }) => runs.map(({ name }) => name);

test('names come from the files, and take no folder that is there', () => {
  const files = [
    '/d/iris_l2_20160221_122900_3600506017_raster_t000_r00000.fits.gz',
    ...[
      '/2014/limb.csv',
      '/2015/limb.csv',
      '/x/2015/LIMB.csv',
      '/d/notes.csv',
      '/d/survey.json',
      '/d/=1+1.csv',
    ],
  ];
  expect(
    namesOf(
      plan(
        files.map((file) => table(file)),
        [],
        {},
        ['notes'],
      ),
    ),
  ).toEqual([
    'iris_l2_20160221_122900_3600506017',
    ...['limb', '2015_limb', 'LIMB-2', 'd_notes', 'd_survey.json', '_1+1'],
  ]);
});

test('any file names give distinct, harmless names of folders', () => {
  const stems = fc.array(fc.oneof(fc.string({ unit: 'binary', maxLength: 90 }), fc.string({ maxLength: 3 })));
  fc.assert(
    fc.property(stems, (texts) => {
      const names = namesOf(plan(texts.map((text, i) => table(`/d/${text}.csv`, `${i}`))));
      expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(texts.length);
      for (const name of names) {
        expect(name).toMatch(/^(?![=+\-@.\s])[^\p{Cc}\\/<>:"|?*]+$/u);
        expect(Buffer.byteLength(name)).toBeLessThan(256);
      }
    }),
    { seed: 1, examples: [[['..', '', '.', ' ']]] },
  );
});

test('a moved observation stays done, and a changed one is fitted again in its place', () => {
  const rows = [row('a', 'done', table('/d/a.csv', 'A')), row('b', 'done', table('/d/b.csv', 'B'))];
  expect(plan([table('/e/other.csv', 'A'), table('/d/b.csv', 'B2')], rows).runs).toMatchObject([
    { name: 'a', done: true },
    { name: 'b', done: false },
  ]);
});

test('a mended file joins its scan, and its failed row goes', () => {
  const rows = [row('scan-2', 'failed', table('/d/r1')), row('scan', 'done', table('/d/r0'))];
  expect(plan([{ identity: 'both', files: ['/d/r0', '/d/r1'] }], rows)).toMatchObject({
    runs: [{ name: 'scan', done: false }],
    outdated: ['scan-2'],
  });
});

test('a part of an observation does not displace the fit of the whole', () => {
  const rows = [row('scan', 'done', { identity: 'both', files: ['/d/r0', '/d/r1'] })];
  expect(plan([table('/d/r0')], rows).runs).toMatchObject([
    { name: 'scan', done: true, kept: expect.stringContaining('/d/r1') },
  ]);
});

test('a file that has since been damaged does not displace its result', () => {
  const damaged = { ...table('/d/a.fits', 'path'), failure: 'It is truncated.' };
  expect(namesOf(plan([damaged], [row('a', 'done', table('/d/a.fits', 'A'))]))).toEqual(['d_a']);
});

test('parts cover an observation, and the last takes a short remainder', () => {
  const parts = (minutes) => plan([raster(minutes)], [], { split: 20 }).runs;
  expect(parts(65).map(({ name, minutes, date }) => [name, minutes, date])).toEqual([
    ['long_0000min', '0:20', '1970-01-01T00:00:00.000Z'],
    ['long_0020min', '20:40', '1970-01-01T00:20:00.000Z'],
    ['long_0040min', '40:66', '1970-01-01T00:40:00.000Z'],
  ]);
  expect(parts(60).at(-1).minutes).toBe('40:61');
  expect(parts(71).at(-1).minutes).toBe('60:72');
  expect(parts(25)).toMatchObject([{ name: 'long', minutes: undefined }]);
});

import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readObservation } from '../read-observation';
import { limbPlace } from '@spicule/instrument';
import { rasterBytes } from '../testing/raster-writer';
import { describeFile } from './describe-file';
import { findFiles } from './find-files';
import { groupFiles } from './group-files';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'spicule-')));
afterAll(() => rmSync(root, { recursive: true }));

function write(name, content = '') {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), content);
  return join(root, name);
}

async function catalogue(files) {
  const contents = new Map();
  for (const [name, bytes] of Object.entries(files)) {
    const path = write(name, bytes);
    contents.set(path, await describeFile(path).catch(({ message }) => message));
  }
  return groupFiles(contents);
}

const raster = (changes = {}) => rasterBytes({ exposures: 3, rows: 60, seed: 1, ...changes });

test('folders, patterns and lists stand for their files, each once, and results are no input', () => {
  for (const name of [
    'a/1/2/3/4/deep.fits',
    'a/t.csv',
    'a/notes.md',
    'a/run/run.json',
    'a/run/posterior.csv',
  ])
    write(`find/${name}`);
  for (const name of ['b/x.tar.gz', 'b/y.fits', 'c/z.fits']) write(`find/${name}`);
  const list = write('find/list.txt', '# mine\r\nc/z.fits\r\n\r\n"b/*.fits"\r\ngone.fits\r\n');
  const table = write('find/table.txt', 'height_Mm 2796.1 2796.2\n3.3 1 2\n');
  const found = findFiles([join(root, 'find/a'), join(root, 'find/b/*'), list, table], (path) =>
    path.endsWith('posterior.csv'),
  );
  expect(found.map((path) => relative(join(root, 'find'), path).replaceAll('\\', '/'))).toEqual([
    ...['a/1/2/3/4/deep.fits', 'a/t.csv', 'b/x.tar.gz', 'b/y.fits'],
    ...['c/z.fits', 'gone.fits', 'table.txt'],
  ]);
  expect(() => findFiles([join(root, 'find/none')], () => false)).toThrow('no such file');
});

test('the files of a scan and their copies are one observation, and nothing else joins it', async () => {
  const { observations, skipped } = await catalogue({
    'a_r0.fits': raster(),
    'a_r1.fits': raster({ seed: 2, timeS: (i) => 100 + i }),
    'a_r1_copy.fits.gz': gzipSync(raster({ seed: 2, timeS: (i) => 100 + i })),
    'b_same_header.fits': raster({ seed: 3 }),
    'c_later.fits': raster({ primary: { STARTOBS: '2019-06-06T00:00:00.000' }, limbDeg: 300, rollDeg: 300 }),
    'd_disc.fits': raster({ primary: { OBSID: '7' }, middleArcsec: () => -300 }),
    'e_cut.fits': raster().subarray(0, 20_000),
    'f_sji.fits': raster({ primary: { INSTRUME: 'SJI' } }),
    'g.csv': 'a table',
    'h.csv': 'a table',
  });
  expect(observations.map(({ files }) => files.map((path) => basename(path)).join())).toEqual([
    'a_r0.fits,a_r1.fits,a_r1_copy.fits.gz',
    ...['b_same_header.fits', 'c_later.fits', 'd_disc.fits', 'e_cut.fits', 'g.csv'],
  ]);
  const [scan, , later, disc, cut] = observations;
  const startMs = Date.parse('2016-02-21T12:29:00Z');
  expect(scan.timesMs).toEqual([startMs + 170, startMs + 102_000]);
  // The writer counts through west. On 6 June the Sun's axis lies in the plane of the sky.
  expect(later.place).toEqual({ positionAngleDeg: 60, latitudeDeg: 30 });
  expect(disc.failure).toMatch(/does not cross the limb/);
  expect(cut.failure).toMatch(/truncated/);
  expect(skipped.map(({ reason }) => reason).join()).toMatch(/slit-jaw.*a copy of .*g\.csv/);
});

test('an observation keeps its identity when it is renamed and packed, and not when its data differ', async () => {
  const identity = async (files) => (await catalogue(files)).observations[0].identity;
  const plain = await identity({ 'one.fits': raster() });
  expect(await identity({ 'moved/two.fits.gz': gzipSync(raster()) })).toBe(plain);
  expect(await identity({ 'one.fits': raster({ seed: 5 }) })).not.toBe(plain);
});

test('the limb at the pole is short of 90° by the tilt of the axis', () => {
  // The tilt is greatest, 7.25°, about 7 March and 8 September.
  for (const day of ['2015-03-07', '2023-09-08'])
    expect(Math.abs(limbPlace([0, -960], Date.parse(day)).latitudeDeg + 82.75)).toBeLessThan(0.06);
  expect(limbPlace([960, 0], Date.parse('2015-03-07'))).toEqual({ positionAngleDeg: 270, latitudeDeg: 0 });
});

test('ranges of minutes share out the exposures of a raster, each once', async () => {
  const path = write('long.fits', rasterBytes({ exposures: 12, seed: 1, timeS: (i) => 5 + 30 * i }));
  const read = async (...minutes) =>
    (await readObservation([path], { minutes, limbAtArcsec: 1.5, psf: 'none' })).observation.series[0].timesS;
  expect(await read([0, 3])).toEqual([5, 35, 65, 95, 125, 155]);
  expect(await read([3, 6])).toEqual([185, 215, 245, 275, 305, 335]);
  expect(await read([0, 1], [5, 6])).toEqual([5, 35, 305, 335]);
  await expect(read([0, 1], [6, 9])).rejects.toThrow(
    'no exposure from minute 6 to 9. Its last is at minute 5.5',
  );
});

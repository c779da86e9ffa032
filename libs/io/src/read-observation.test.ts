import { readdirSync, symlinkSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describeInput } from './describe-input';
import { readObservation } from './read-observation';
import { formatSpectraTable } from './tables/format-spectra';
import { inputError, scratchFiles } from './testing/files';
import { imageHeader, primaryHeader } from './testing/fits-writer';
import { rasterBytes, type RasterSpec } from './testing/raster-writer';
import { tarBytes } from './testing/tar-writer';

const { folder, save } = scratchFiles();
const scan = (first: number, exposures: number, spec: Partial<RasterSpec> = {}) =>
  rasterBytes({ exposures, timeS: (i) => 10 * (first + i), durationS: (i) => 5 + (first + i) / 10, ...spec });
const [whole, early, late] = [scan(0, 6), scan(0, 3), scan(3, 3)];
const slitJaw = primaryHeader({ TELESCOP: 'IRIS', INSTRUME: 'SJI', DATA_LEV: 2 });
const MAGNESIUM = { name: 'Mg II k 2796', firstA: 2794.85, pixels: 120 };
const SI_UNITS = {
  ...{ CUNIT1: 'm', CRVAL1: 2.79485e-7, CDELT1: 2.546e-12 },
  ...{ CUNIT2: 'deg', CDELT2: 0.16635 / 3600, CUNIT3: 'deg', CDELT3: 1e-10 / 3600 },
};
const level3 = primaryHeader({ NAXIS: 4, OBSID: '3600000000' });
const compressed = Buffer.concat([
  whole.subarray(0, 2880),
  imageHeader(8, [0, 0], { XTENSION: 'BINTABLE', ZIMAGE: { raw: 'T' } }),
]);
const archive = tarBytes([
  { path: 'obs/', type: '5' },
  { path: `obs/${'long'.repeat(30)}_r00001.fits`, content: late },
  { path: 'obs/._r00000.fits', content: Buffer.from('macOS') },
  { path: 'obs/r00000.fits.gz', content: gzipSync(early) },
  { path: 'README', content: Buffer.from('Not data.') },
]);
const tableOf = async (...paths: string[]) => formatSpectraTable((await readObservation(paths)).observation);

test.each<[string, () => string[]]>([
  ['a .fits.gz', () => [save('a.fits.gz', gzipSync(whole))]],
  ['a .gz that the browser has unpacked', () => [save('b.fits.gz', whole)]],
  ['a .tar.gz', () => [save('a.tar.gz', gzipSync(archive))]],
  ['a .tar', () => [save('a.tar', archive)]],
  ['files out of order', () => [save('late.fits', late), save('early.fits', early)]],
  ['a file given twice', () => [save('late.fits', late), save('whole.fits', whole)]],
  [
    'a pattern that no shell has expanded',
    () =>
      [save('[1]/a.fits', early), save('[1]/b.fits', late)]
        .slice(1)
        .map((path) => path.replace('b.fits', '*.fits')),
  ],
  [
    'a linked folder, and links that loop',
    () => {
      const links = dirname(save('links/notes.txt', ''));
      symlinkSync(dirname(save('elsewhere/a.fits', whole)), join(links, 'observation'), 'junction');
      symlinkSync(links, join(links, 'again'), 'junction');
      return [links];
    },
  ],
  [
    'a header in metres and degrees',
    () => [save('si.fits', scan(0, 6, { windows: [MAGNESIUM], window: SI_UNITS }))],
  ],
  [
    'a file cut down to the one window',
    () => [save('one.fits', scan(0, 6, { windows: [MAGNESIUM], primary: { NWIN: 9 } }))],
  ],
  ['our own table', () => [join(folder, 'clean.csv')]],
  ['a packed table', () => [join(folder, 'clean.csv.gz')]],
  [
    'a folder with other things in it',
    () => {
      save('obs/a.FITS', late);
      save('obs/deeper/b.fits.gz', gzipSync(early));
      save('obs/SJI_2796.fits', slitJaw);
      save('obs/SDO/aia_304.fits', primaryHeader({ TELESCOP: 'SDO/AIA', INSTRUME: 'AIA_4' }));
      save('obs/iris_l3_im.fits', level3);
      save('obs/a.FITS.fz', compressed);
      save('obs/notes.txt', 'Not data.');
      return [join(folder, 'obs')];
    },
  ],
])('%s gives the same table as one plain file', async (_, paths) => {
  const expected = await tableOf(save('whole.fits', whole));
  save('clean.csv', expected);
  save('clean.csv.gz', gzipSync(expected));
  expect(await tableOf(...paths())).toBe(expected);
});

test('pools observations only when asked, and counts time from the start of the first', async () => {
  const next = rasterBytes({ exposures: 1, primary: { STARTOBS: '2016-02-21T13:29:00.000' } });
  await expect(readObservation([save('next.fits', next), save('early.fits', early)])).rejects.toEqual(
    inputError(/2 different observations:\n.*13:29:00: .*next\.fits\n.*12:29:00: .*early\.fits\n.*`pool`/),
  );
  const { observation } = await readObservation([save('next.fits', next), save('early.fits', early)], {
    pool: true,
  });
  expect(observation.series[0].timesS).toEqual([0, 10, 20, 3600.17]);
});

test('writes no entry of an archive anywhere', async () => {
  const entries = [
    { path: 'link.fits', type: '2' },
    { path: '../outside.fits', content: early },
    { path: join(folder, 'absolute.fits'), content: late },
  ];
  const path = save('inner/a.tar.gz', gzipSync(tarBytes(entries)));
  const before = readdirSync(folder, { recursive: true });
  expect((await readObservation([path])).observation.series[0].profiles).toHaveLength(6);
  expect(readdirSync(folder, { recursive: true })).toEqual(before);
});

const level1 = Buffer.concat([primaryHeader({}), imageHeader(8, [], { TELESCOP: 'IRIS', LVL_NUM: 1 })]);
const zeros = gzipSync(Buffer.alloc(2 ** 22));

test.each<[string, string, string | Buffer, RegExp]>([
  ['a download cut in the data', 'a.fits', whole.subarray(0, 100_000), /a\.fits is truncated: it has 100000/],
  ['a download cut in a header', 'a.fits', whole.subarray(0, 4000), /is truncated/],
  ['a download that ends in zeros', 'a.fits', Buffer.from(whole).fill(0, 100_000), /unfinished download/],
  ['a cut .gz', 'a.fits.gz', gzipSync(whole).subarray(0, 1000), /is truncated/],
  ['a damaged .gz', 'a.fits.gz', gzipSync(whole).fill(7, 500, 600), /damaged gzip/],
  ['a cut .tar', 'a.tar', archive.subarray(0, 50_000), /truncated: it ends inside obs/],
  ['a damaged .tar', 'a.tar', Buffer.from(archive).fill(65, 520, 530), /damaged at byte 512/],
  ['an archive of other things', 'a.tar', tarBytes([{ path: 'notes.txt' }]), /holds no FITS files/],
  ['an HTML page', 'a.fits', '<!DOCTYPE html><title>404</title>', /a\.fits is an HTML or XML page/],
  ['an XML page', 'a.tar.gz', '<?xml version="1.0"?><Error>NoSuchKey</Error>', /error page/],
  ['other text', 'a.fits', 'Not found', /not a FITS file/],
  ['an empty file', 'a.fits', '', /is empty/],
  ['a workbook', 'a.xlsx', 'PK\x03\x04', /Excel workbook/],
  ['other bytes', 'a.dat', Buffer.alloc(999, 1), /not a text file/],
  ['a .tar with a part missing', 'a.tar', Buffer.from(archive).fill(0, 512, 1024), /unfinished download/],
  ['an .npz file', 'a.npz', `PK\x03\x04${'\0'.repeat(22)}\x05\0\0\0a.npy`, /NumPy \.npz archive/],
  ['a Level 3 file', 'a.fits', level3, /is a Level 3 file/],
  ['a mosaic', 'a.fits', primaryHeader({ NAXIS: 3, CTYPE3: 'Wavelength' }), /is a full-disc mosaic/],
  ['a tile-compressed raster', 'a.fits.fz', compressed, /tile-compressed.*funpack/s],
  [
    'a raster without its auxiliary table',
    'a.fits',
    whole.subarray(0, whole.lastIndexOf("XTENSION= 'IMAGE")),
    /no auxiliary table/,
  ],
  ['a slit-jaw file', 'a.fits', slitJaw, /slit-jaw/],
  ['a tile-compressed Level 1 image', 'a.fits', level1, /Level 1 file/],
  [
    '4 GB of packed zeros',
    'a.fits.gz',
    Buffer.concat(Array(1000).fill(zeros)),
    /more than 200 times its size/,
  ],
  ['packing upon packing', 'a.gz', gzipSync(gzipSync(gzipSync(gzipSync(early)))), /packed too many times/],
])('names the cause for %s', async (_, name, content, message) => {
  await expect(readObservation([save(name, content)])).rejects.toEqual(inputError(message));
});

test('refuses what cannot be read together, or at all', async () => {
  const [raster, table] = [save('early.fits', early), save('t.csv', 'height_Mm,1,2')];
  const binned = save('binned.fits', rasterBytes({ exposures: 1, spectralBinning: 2 }));
  await expect(readObservation([raster, table])).rejects.toEqual(inputError(/t\.csv is not a Level 2 file/));
  await expect(readObservation([raster, binned])).rejects.toEqual(inputError(/differ in their binning/));
  await expect(readObservation([`${raster}x`])).rejects.toEqual(inputError(/no such file/));
  truncateSync(table, 2 ** 29);
  await expect(readObservation([table])).rejects.toEqual(inputError(/larger than 256 MB/));
});

test('progress only grows, and ends at 1', async () => {
  const shares: number[] = [];
  await readObservation([save('a.tar.gz', gzipSync(archive))], { onProgress: (share) => shares.push(share) });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
});

test('describes a raster from its headers, and a table', async () => {
  const path = save('west.fits', rasterBytes({ exposures: 4, limbDeg: 90, rollDeg: 90 }));
  expect(await describeInput(path)).toEqual({
    kind: 'raster',
    files: 1,
    date: '2016-02-21T12:29:00.170Z',
    title: 'Synthetic',
    target: 'west limb',
    exposures: 4,
    exposureS: 5.4,
    reachArcsec: [expect.closeTo(-6.72), expect.closeTo(19.72)],
    reachMm: [expect.closeTo(-4.82), expect.closeTo(14.14)],
  });
  const description = await describeInput(save('west.csv', await tableOf(path)));
  expect(description).toMatchObject({ kind: 'table', profiles: [4, 4, 4, 4, 4], statesNoise: true });
});

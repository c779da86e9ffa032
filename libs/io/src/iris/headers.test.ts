import type { Observation } from '@spicule/instrument';
import { readObservation } from '../read-observation';
import { heightShownMm, scratchFiles } from '../testing/files';
import { imageHeader, padding } from '../testing/fits-writer';
import { quietSun, rasterBytes, rasterPieces, type RasterSpec } from '../testing/raster-writer';

const { extract, save } = scratchFiles();
const SMALL: Partial<RasterSpec> = { exposures: 3, rollDeg: 0 };
const IDEAL = { wingLimbMm: 0, psf: 'none' } as const;
const counts = ({ series }: Observation) => series.map(({ profiles }) => profiles.length);

test.each<[string, Partial<RasterSpec>, RasterSpec['window']]>([
  ['PC1_1', { spectralBinning: 2 }, { CDELT1: 0.02546, PC1_1: 2 }],
  ['PC2_2', { spatialBinning: 2 }, { CDELT2: 0.16635, PC2_2: 2 }],
  [
    'PC3_2 of a rolled scan',
    { spatialBinning: 2, limbDeg: 90, rollDeg: 90, scanStepArcsec: 1 },
    { CDELT2: 0.16635, PC2_2: 0, PC3_2: 0.3327 },
  ],
  ['the CD matrix', {}, { CDELT1: undefined, CDELT2: undefined, CD1_1: 0.02546, CD2_2: 0.16635 }],
])("a pixel's size is read from %s", async (_, spec, window) => {
  const { observation } = await extract({ ...SMALL, ...spec });
  expect((await extract({ ...SMALL, ...spec, window })).observation).toEqual(observation);
});

test('wavelengths that are declared to be in air are converted', async () => {
  // NIST gives Mg II k as 2795.528 Å in air.
  const inAir = 2795.528 / 2796.352;
  const window = { CTYPE1: 'AWAV', CRVAL1: 2794.85 * inAir, CDELT1: 0.02546 * inAir };
  const [vacuum, air] = [await extract(SMALL), await extract({ ...SMALL, window })];
  expect(air.observation.wavelengthsA).toEqual(
    vacuum.observation.wavelengthsA.map((value) => expect.closeTo(value, 2.7)),
  );
});

test('h and Ni I are taken from windows of their own, in any order', async () => {
  const sun: RasterSpec['sun'] = (heightMm, wavelengthA) =>
    quietSun(heightMm, wavelengthA > 2801 ? wavelengthA - 7.179 : wavelengthA) *
    (1 - 0.5 * Math.exp(-0.5 * ((wavelengthA - 2799.494) / 0.04) ** 2));
  const window = (first: number, pixels: number) => ({
    name: 'NUV',
    firstA: 2794.85 + 0.02546 * first,
    pixels,
  });
  const [joined, apart] = await Promise.all(
    [[window(0, 400)], [window(160, 50), window(290, 110), window(0, 120)]].map(async (windows, i) => {
      const path = save(`${i}.fits`, rasterBytes({ ...SMALL, sun, windows }));
      return (await readObservation([path], { ...IDEAL, lines: 'hk' })).observation;
    }),
  );
  expect(apart.instrument.wavelengthZeroA.value).toBeCloseTo(0.02, 3);
  expect(apart.wavelengthsA).toEqual(joined.wavelengthsA);
  const [seen, expected] = [apart, joined].map(({ series }) => series[0].profiles[0]);
  // The pedestals differ by what the quarters of a DN leave in each file's far wings.
  for (const [i, value] of seen.entries()) expect(Math.abs(value - expected[i])).toBeLessThan(3715 / 8);
});

test('an extension before the auxiliary table is skipped', async () => {
  const pieces = [...rasterPieces(SMALL)];
  pieces.splice(-4, 0, imageHeader(-32, [3], { EXTNAME: 'WCSDVARR' }), Buffer.alloc(12), padding(12));
  const { observation } = await readObservation([save('more.fits', Buffer.concat(pieces))], IDEAL);
  expect(observation).toEqual((await extract(SMALL)).observation);
});

describe('missing pixels that became 0 are fill', () => {
  const rows: RasterSpec['spoil'] = (dn, { exposure, heightMm }) =>
    exposure === 1 && heightMm > 2 && dn.fill(0);
  const columns: RasterSpec['spoil'] = (dn, { exposure }) => exposure === 1 && dn.fill(0, 56, 61);

  test.each<[string, Partial<RasterSpec>]>([
    ['rows', { spoil: rows }],
    ['columns', { spoil: columns }],
    ['rows of floats', { spoil: rows, bits: -32 }],
    ['rows with BLANK = 0', { window: { BLANK: 0 }, spoil: (dn, at) => rows(dn, at) && dn.fill(7992) }],
  ])('%s', async (_, spec) => {
    const { observation, notes } = await extract({ ...SMALL, exposures: 4, seed: 1, ...spec });
    expect(observation.series[0].timesS).toEqual([0.17, 13.57, 20.27]);
    expect(notes.join()).toMatch(/Dropped 5 profiles for fill values/);
  });
});

test('files with the same times are twins only if they have the same data', async () => {
  const south = rasterBytes({ ...SMALL, seed: 1 });
  const north = rasterBytes({ ...SMALL, seed: 2, limbDeg: 0, errorArcsec: () => -2 });
  const read = async (other: Buffer) =>
    (await readObservation([save('a.fits', south), save('b.fits', other)], IDEAL)).observation;
  expect(counts(await read(south))).toEqual([3, 3, 3, 3, 3]);
  expect(counts(await read(rasterBytes({ ...SMALL, seed: 2 })))).toEqual([6, 6, 6, 6, 6]);
  const poles = await read(north);
  const [{ heightMm, profiles, positionsArcsec }] = poles.series;
  expect(Math.abs(positionsArcsec[1] - positionsArcsec[0])).toBeCloseTo(Math.PI * 970.243, -1);
  for (const profile of profiles)
    expect(Math.abs(heightShownMm(profile, poles) - heightMm)).toBeLessThan(0.15);
});

import { screen } from '@spicule/instrument';
import { Random, range, seedKey } from '@spicule/numerics';
import { ByteSource } from '../files/byte-source';
import { inputError, scratchFiles } from '../testing/files';
import { quietSun, rasterBytes, type RasterSpec } from '../testing/raster-writer';
import { listExposures } from './sequence';

const { save } = scratchFiles();
const windows = [{ name: 'Mg II k 2796', firstA: 2794.3, pixels: 160 }];
const bytesOf = (spec: Partial<RasterSpec>) => rasterBytes({ exposures: 16, seed: 5, windows, ...spec });

function screenBytes(bytes: Buffer) {
  const notes: string[] = [];
  const listed = listExposures([new ByteSource('a.fits', save('a.fits', bytes), bytes.length)], notes);
  const { usable, manyTracks } = screen(listed, notes);
  return { kept: usable.map(({ index }) => index), notes, manyTracks };
}
const screened = (spec: Partial<RasterSpec>) => screenBytes(bytesOf(spec));

/** Tracks of three pixels on average and mostly of tens of DN, on the given share of the pixels. */
function particles(share: (exposure: number) => number): RasterSpec['spoil'] {
  const random = new Random(seedKey(8));
  let tracks: { column: number; slope: number; dn: number }[] = [];
  return (dn, { exposure }) => {
    tracks = tracks.filter(() => random.uniform() < 2 / 3);
    for (let column = 0; column < dn.length; column++) {
      if (random.uniform() > share(exposure) / 3) continue;
      tracks.push({ column, slope: random.normal(), dn: 40 * Math.exp(random.normal()) });
    }
    for (const track of tracks) dn[Math.round((track.column += track.slope))] += track.dn;
  };
}

describe('a clean raster loses nothing', () => {
  const jet: RasterSpec['sun'] = (heightMm, wavelengthA, exposure) =>
    quietSun(heightMm, wavelengthA) +
    (exposure % 8 > 4 && heightMm > 1 ? 3e6 * Math.exp(-(((wavelengthA - 2796.9) / 0.6) ** 2)) : 0);
  const flare: RasterSpec['sun'] = (heightMm, wavelengthA, exposure) =>
    quietSun(heightMm, wavelengthA) * (exposure > 10 ? 6 : 1);
  const flicker: RasterSpec['sun'] = (heightMm, wavelengthA, exposure) =>
    quietSun(heightMm, wavelengthA) * (heightMm > 1 ? Math.exp(Math.sin(2.4 * exposure)) : 1);

  test.each<[string, Partial<RasterSpec>]>([
    ['with a bright jet among the spicules', { sun: jet }],
    ['with a jet, binned', { sun: jet, spatialBinning: 2, spectralBinning: 4 }],
    ['with a flare', { sun: flare }],
    ['with a jet on a slit above the limb', { sun: jet, middleArcsec: () => 18 }],
    ['with spicules that come and go above the limb', { sun: flicker, middleArcsec: () => 18 }],
    ['with exposure times that vary', { durationS: (i) => [8, 2.5, 4, 15][i % 4] }],
    [
      'with rows that are noisy for a while',
      {
        spoil: (dn, { exposure, heightMm }) =>
          exposure > 11 && heightMm > 1 && dn.set(dn.map((value) => 8 * value)),
      },
    ],
    ['with short exposures', { durationS: () => 0.5 }],
    ['with ordinary cosmic rays', { spoil: particles(() => 5e-4) }],
    [
      'with a jump of the pointing',
      { middleArcsec: (i) => (i > 11 ? 7 : 4), errorArcsec: (i) => (i > 11 ? -3 : 0) },
    ],
    ['in a scan along the limb', { limbDeg: 270, middleArcsec: (i) => 0.4 * i - 3, scanStepArcsec: 0.4 }],
    [
      'as floats, with zeros for the fill',
      { bits: -32, spoil: (dn, { row }) => dn.fill(0, 0, row < 4 ? undefined : 12) },
    ],
  ])('%s', (_, spec) => expect(screened(spec)).toEqual({ kept: range(16), notes: [], manyTracks: false }));
});

describe('eclipses', () => {
  const lit = (light: number[]): Partial<RasterSpec> => ({
    exposures: light.length,
    sun: (heightMm, wavelengthA, exposure) => light[exposure] * quietSun(heightMm, wavelengthA),
  });
  const ones = (count: number) => Array(count).fill(1);

  test.each<[string, number[], Partial<RasterSpec>]>([
    ['at the end', [...ones(8), 0.94, 0.8, 0.5, 0.05, 0, 0], {}],
    ['for most of the time', [0, 0, 0, 0, 0, 0, 0, 0, 0.3, 0.9, ...ones(5)], {}],
    [
      'that only grazes',
      [...ones(5), 0.93, 0.8, 0.93, ...ones(5)],
      { spatialBinning: 2, durationS: (i) => 3 + (i % 3) },
    ],
    ['that comes on slowly', [...ones(5), ...range(11).map((i) => 0.9 - 0.08 * i)], { spatialBinning: 2 }],
    ['on a slit above the limb', [...ones(9), 0.6, 0.1, 0, 0], { middleArcsec: () => 17 }],
  ])('one %s is dropped', (_, light, spec) => {
    const kept = range(light.length).filter((i) => light[i] === 1);
    const note = `Dropped ${light.length - kept.length} exposures: dimmed or dark, as in an eclipse by the Earth.`;
    expect(screened({ ...lit(light), ...spec })).toEqual({ kept, notes: [note], manyTracks: false });
  });
});

describe('particle storms', () => {
  test.each([
    [0.02, 4, {}],
    [0.006, 6, {}],
    [0.006, 13, {}],
    [0.02, 4, { spatialBinning: 2, spectralBinning: 2 }],
  ])('one on %d of the pixels of %d exposures is dropped (%j)', (share, count, spec) => {
    const { kept, notes } = screened({ spoil: particles((i) => (i < count ? share : 1e-4)), ...spec });
    expect(kept).toEqual(range(16 - count, count));
    expect(notes).toEqual([expect.stringMatching(/^Dropped \d+ exposures: covered with particle tracks/)]);
  });

  test('one that never ends is refused, and a weak one is noticed', () => {
    const throughout = (share: number) => screened({ exposures: 4, spoil: particles(() => share) });
    expect(() => throughout(0.03)).toThrow(inputError(/no usable exposure: covered with particle tracks/));
    expect(throughout(0.003).manyTracks).toBe(true);
  });
});

describe('unfinished downloads', () => {
  test.each([
    [16, 0.4, 100_000],
    [16, 0.62, 512],
    [-32, 0.4, 100_000],
    [-32, 0.62, 4096],
    [16, 0, 400],
  ])('BITPIX %d, from %d of the file, %d zero bytes', (bits, share, count) => {
    const bytes = bytesOf({ exposures: 4, bits });
    const start = Math.max(3200, Math.round(share * bytes.length));
    expect(() => screenBytes(bytes.fill(0, start, start + count))).toThrow(
      inputError(/a\.fits is an unfinished download/),
    );
  });
});

describe('values that are not DN', () => {
  const changed = (change: (dn: number) => number, spec: Partial<RasterSpec> = {}): Partial<RasterSpec> => ({
    bits: -32,
    spoil: (row) => row.set(row.map((dn) => change(Math.round(4 * dn) / 4))),
    ...spec,
  });
  const perSecond = (durationS: number, bits = -32) =>
    changed((dn) => dn / durationS, { durationS: () => durationS, bits });

  test.each<[string, Partial<RasterSpec>, RegExp]>([
    ['per second', perSecond(5.4), /noise of 0\.2\d is far below the read noise/],
    ['per second, in exposures of 1.5 s', perSecond(1.5), /divided by the exposure time/],
    ['per second, in exposures of 0.6 s', perSecond(0.6), /divided by the exposure time/],
    ['per second, as integers', perSecond(30, 16), /far below the read noise/],
    ['photons', changed((dn) => 18 * dn), /far above the read noise/],
    ['radiance', changed((dn) => 3715 * dn), /does not hold DN/],
    ['SI units per Hz', changed((dn) => 1e-11 * dn), /far below the read noise/],
    [
      'integers without BSCALE and BZERO',
      { window: { BSCALE: undefined, BZERO: undefined } },
      /lost its scaling/,
    ],
    ['floats with BSCALE and BZERO', { bits: -32, window: { BSCALE: 0.25, BZERO: 7992 } }, /scaled twice/],
  ])('%s', (_, spec, message) => {
    expect(() => screened({ exposures: 3, ...spec })).toThrow(inputError(message));
  });

  test.each([1, 2, 5.4])('DN as floats, in exposures of %d s, are read', (durationS) => {
    expect(screened(changed((dn) => dn, { exposures: 3, durationS: () => durationS })).kept).toHaveLength(3);
  });
});

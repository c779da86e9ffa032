import type { Observation } from '@spicule/instrument';
import { heightShownMm, inputError, scratchFiles } from '../testing/files';
import { INTENSITY_OF_1_DN_PER_S, quietSun, type RasterSpec } from '../testing/raster-writer';

const { extract } = scratchFiles();
const counts = ({ series }: Observation) => series.map(({ profiles }) => profiles.length);
const exposuresOf = (timesS: number[] = []) => timesS.map((timeS) => Math.round(timeS / 6.7));
const PER_DN = INTENSITY_OF_1_DN_PER_S / 5.4;
/** The pixel of the default window at the line centre. */
const CENTRE = 59;

function largestDifferenceDn(a: Observation, b: Observation) {
  const [first, second] = [a, b].map(({ series }) =>
    series.flatMap((s) => s.profiles.flatMap((p) => [...p])),
  );
  expect(first.length).toBe(second.length);
  return first.reduce((most, value, i) => Math.max(most, Math.abs(value - second[i])), 0) / PER_DN;
}

describe('calibration', () => {
  test('gives the intensities of the Sun that was written, and the noise of the paper', async () => {
    const { observation } = await extract();
    const { heightMm, profiles, timesS } = observation.series[0];
    observation.wavelengthsA.forEach((wavelengthA, i) => {
      const truth = quietSun(heightMm, wavelengthA);
      // The file holds quarters of a DN.
      expect(Math.abs(profiles[0][i] - truth)).toBeLessThan(PER_DN / 8 + 0.003 * truth);
    });
    expect(observation.wavelengthsA).toHaveLength(77);
    expect(timesS?.slice(0, 2)).toEqual([0.17, 6.87]);
    expect(observation.noise?.gain).toBeCloseTo(206, 0);
    expect(observation.noise?.floor).toBeCloseTo(4450, -1.5);
  });

  test('follows exposure times that vary, and drops one that is far too short', async () => {
    const durationS = (i: number) => (i === 3 ? 0.5 : i % 2 ? 4 : 8);
    const { observation, notes } = await extract({ bits: -32, durationS });
    const { heightMm, profiles } = observation.series[1];
    expect(profiles).toHaveLength(11);
    for (const profile of profiles) expect(heightShownMm(profile, observation)).toBeCloseTo(heightMm, 1.7);
    expect(observation.noise?.gain).toBeCloseTo(((5 / 4 + 6 / 8) / 11) * (INTENSITY_OF_1_DN_PER_S / 18), 0);
    expect(notes.join()).toMatch(/Dropped 1 exposure: shorter.*vary from 4\.00 to 8\.00 s/);
  });

  test('uses the effective area of the date', async () => {
    const { observation, notes } = await extract({ primary: { STARTOBS: '2025-03-01T00:00:00.000' } });
    expect(observation.noise?.gain).toBeCloseTo((206.3 * 0.1922) / 0.10485, 0);
    expect(notes.join()).toMatch(/no decay since 2023-02.*further error of 31%/);
  });
});

describe('layouts', () => {
  const carbon = { name: 'C II 1336', firstA: 1334, pixels: 8 };
  const magnesium = { name: 'Mg II k 2796', firstA: 2794.85, pixels: 120 };

  test.each<[string, Partial<RasterSpec>]>([
    ['float32 data', { bits: -32 }],
    ['float64 data', { bits: -64 }],
    ['Mg II k first', { windows: [magnesium, carbon] }],
    ['an unusable window', { windows: [{ name: 'Mg II k 2796', firstA: 2796.33, pixels: 3 }, magnesium] }],
    ['one wide window with the h line', { windows: [{ name: '2800', firstA: 2789.758, pixels: 640 }] }],
    ['an unquoted NAN card', { primary: { STEPT_DV: { raw: 'NAN' } } }],
  ])('%s gives the same spectra', async (_, spec) => {
    const sun = (heightMm: number, wavelengthA: number) =>
      quietSun(heightMm, wavelengthA > 2800 ? wavelengthA - 7.178 : wavelengthA);
    const [plain, other] = [await extract({ exposures: 3 }), await extract({ exposures: 3, sun, ...spec })];
    expect(other.observation.wavelengthsA).toEqual(plain.observation.wavelengthsA);
    expect(largestDifferenceDn(other.observation, plain.observation)).toBeLessThan(0.13);
  });

  test.each<[string, Partial<RasterSpec>, RegExp]>([
    ['a slit-jaw movie', { primary: { INSTRUME: 'SJI' } }, /raster\.fits is a slit-jaw/],
    ['Level 1', { primary: { INSTRUME: 'NUV', DATA_LEV: undefined, LVL_NUM: 1 } }, /is a Level 1 file/],
    ['another telescope', { primary: { TELESCOP: 'SDO/AIA' } }, /not from IRIS.*SDO/],
    ['no Mg II k', { windows: [carbon] }, /no Mg II k window.*C II 1336/],
    ['calibrated data', { primary: { BUNIT: 'erg/s/cm2/sr/A' } }, /calibrated already/],
    ['NAN where a number is needed', { window: { BZERO: { raw: 'NAN' } } }, /BZERO is not a number/],
    ['no distance', { primary: { DSUN_OBS: undefined } }, /DSUN_OBS is missing/],
    ['no date', { primary: { STARTOBS: 'soon' } }, /STARTOBS is "soon"/],
    ['only missing exposures', { durationS: () => 0 }, /no usable exposure: missing/],
    ['only fill values', { spoil: (dn) => dn.fill(-200) }, /values at 0 wavelengths/],
    [
      'a date before the launch',
      { primary: { STARTOBS: '2009-10-01T12:00:00' } },
      /2009-10-01, before IRIS was launched/,
    ],
  ])('names the cause for %s', async (_, spec, message) => {
    await expect(extract({ exposures: 2, ...spec })).rejects.toEqual(inputError(message));
  });
});

describe('choosing exposures', () => {
  test('spreads them over the observation, the same at every height', async () => {
    const { observation } = await extract({ exposures: 20 }, { profiles: 4 });
    for (const { timesS } of observation.series) expect(exposuresOf(timesS)).toEqual([2, 7, 12, 17]);
  });

  test('drops missing exposures', async () => {
    const { observation, notes } = await extract({ exposures: 5, durationS: (i) => (i === 2 ? 0 : 5.4) });
    expect(exposuresOf(observation.series[4].timesS)).toEqual([0, 1, 3, 4]);
    expect(notes).toContain('Dropped 1 exposure: missing (no exposure time).');
  });

  test.each([
    ['fill values', 16, -200],
    ['fill values', 16, -199],
    ['fill values', -32, NaN],
    ['saturation', 16, 16182],
  ])(
    'replaces a profile with %s (BITPIX %i, %d DN) by its neighbour in time',
    async (reason, bits, value) => {
      const spoil: RasterSpec['spoil'] = (dn, { exposure, heightMm }) =>
        exposure === 7 && Math.abs(heightMm - 4.7) < 0.5 && dn.fill(value, CENTRE - 3, CENTRE + 3);
      const some = await extract({ exposures: 20, bits, spoil }, { profiles: 4 });
      for (const { timesS } of some.observation.series) expect(exposuresOf(timesS)).toEqual([2, 8, 12, 17]);
      expect(some.notes).toContain(`Dropped 1 profile for ${reason}.`);
      expect(counts((await extract({ bits, spoil })).observation)).toEqual([12, 11, 12, 12, 12]);
    },
  );
});

describe('faults of the detector', () => {
  test('cuts off wavelengths that only hold fill', async () => {
    const { observation, notes } = await extract({ spoil: (dn) => dn.fill(-200, 0, 25) });
    expect(observation.wavelengthsA[0]).toBeCloseTo(2794.85 + 25 * 0.02546, 4);
    expect(counts(observation)).toEqual([12, 12, 12, 12, 12]);
    expect(notes).toContain('Dropped 4 wavelengths with only fill values.');
  });

  test('mends a stray missing pixel', async () => {
    const spoil: RasterSpec['spoil'] = (dn, { row, exposure }) =>
      (dn[30 + ((7 * row + exposure) % 50)] = -200);
    const [plain, mended] = [await extract(), await extract({ spoil })];
    expect(largestDifferenceDn(mended.observation, plain.observation)).toBeLessThan(1.2);
  });

  test.each([
    ['a height', 4.73, 0.15, 2],
    ['a height, and is wide', 4.73, 0.05, 5],
    ['a height, and is shallow', 3.3, 0.6, 2],
    ['the limb', -0.15, 0.15, 2],
  ])('steps aside from a fiducial mark that covers %s', async (_, markMm, transmission, rows) => {
    const spoil: RasterSpec['spoil'] = (dn, { heightMm }) =>
      Math.abs(heightMm - markMm) < 0.06 * rows && dn.forEach((value, i) => (dn[i] = value * transmission));
    const { observation, notes } = await extract({ bits: -32, spoil });
    expect(notes.join()).toMatch(/fiducial/);
    // Under the mark, the limb is known only to the half pixel.
    const toleranceMm = markMm < 0 ? 0.07 : 0.02;
    for (const { heightMm, profiles } of observation.series) {
      expect(Math.abs(heightShownMm(profiles[0], observation) - heightMm)).toBeLessThan(toleranceMm);
    }
  });

  test.each([
    ['one pixel', [100], 1],
    ['one saturated pixel', [20000], 1],
    ['a track along the spectrum', [300, 900, 500], 1],
    ['a smeared hit', [400, 800, 400], 1],
    ['one binned pixel', [150], 2],
    ['one coarse pixel', [300], 4],
  ])('removes cosmic rays in %s, on the line and off it', async (_, track, spectralBinning) => {
    const spoil: RasterSpec['spoil'] = (dn, { exposure, row }) => {
      const first = Math.floor((25 + ((13 * row + 5 * exposure) % 65)) / spectralBinning);
      if ((row + exposure) % 6 === 0) track.forEach((value, i) => (dn[first + i] += value));
    };
    const plain = await extract({ seed: 3, spectralBinning });
    const hit = await extract({ seed: 3, spectralBinning, spoil });
    expect(plain.notes.join()).not.toMatch(/cosmic|fiducial/);
    expect(hit.notes.join()).toMatch(/Mended \d+ pixels hit by cosmic rays/);
    // A mended pixel has other noise than the true one: five sigma of the difference, on the line.
    const boundDn = 5 * Math.sqrt(2 * (1.44 + (54 * spectralBinning) / 18));
    expect(largestDifferenceDn(hit.observation, plain.observation)).toBeLessThan(boundDn);
  });

  test.each([
    ['one row', 3e5, 0.06, 1],
    ['a few rows, and bright', 2e6, 0.3, 1],
    ['a few rows, binned', 3e5, 0.3, 2],
    ['a few rows, coarsely binned', 3e5, 0.3, 4],
  ])(
    "keeps a single spicule's line, as narrow as IRIS can see, in %s",
    async (_, peak, reachMm, spectralBinning) => {
      const line = (offsetA: number) => peak * Math.exp(-4 * Math.LN2 * (offsetA / 0.05054) ** 2);
      const spicule = (wavelengthA: number, exposure: number) =>
        Array.from({ length: spectralBinning }, (_, i) =>
          line(wavelengthA + 0.02546 * (i - (spectralBinning - 1) / 2) - 2796.6 - 0.0071 * exposure),
        ).reduce((a, b) => a + b) / spectralBinning;
      const sun: RasterSpec['sun'] = (heightMm, wavelengthA, exposure) =>
        quietSun(heightMm, wavelengthA) +
        (Math.abs(heightMm - 9.13) < reachMm ? spicule(wavelengthA, exposure) : 0);
      const { observation, notes } = await extract({ seed: 4, spectralBinning, sun });
      expect(notes.join()).not.toMatch(/cosmic/);
      observation.series[4].profiles.forEach((profile, exposure) => {
        const truth = Math.max(
          ...observation.wavelengthsA.map((wavelengthA) => spicule(wavelengthA, exposure)),
        );
        expect(Math.max(...profile)).toBeGreaterThan(0.8 * truth);
      });
    },
  );
});

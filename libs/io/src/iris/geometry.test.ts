import type { Observation } from '@spicule/instrument';
import { range, sum } from '@spicule/numerics';
import { parseHeights } from '../heights';
import { heightShownMm, inputError, scratchFiles } from '../testing/files';
import { MM_PER_ARCSEC, quietSun, type RasterSpec } from '../testing/raster-writer';

const { extract } = scratchFiles();
const PAPER_MM = [3.3, 4.73, 6.17, 7.67, 9.11];
const PIXEL_MM = 0.16635 * MM_PER_ARCSEC;
const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
const shown = (observation: Observation, height: number) =>
  observation.series[height].profiles.map((profile) => heightShownMm(profile, observation));

/** Brightness falls by 1% in 0.03 Mm, so this checks the limb, the rows and the calibration together. */
function expectTrueHeights(observation: Observation, pixelMm = PIXEL_MM) {
  observation.series.forEach(({ heightMm }, i) => {
    expect(Math.abs(heightMm - mean(shown(observation, i)))).toBeLessThan(0.02);
    expect(Math.abs(heightMm - PAPER_MM[i])).toBeLessThan(pixelMm / 2 + 0.02);
    for (const heightShown of shown(observation, i)) {
      expect(Math.abs(heightShown - heightMm)).toBeLessThan(0.6 * pixelMm + 0.02);
    }
  });
}

test.each<[string, Partial<RasterSpec>]>([
  ['the south limb', {}],
  ['the north limb', { limbDeg: 0 }],
  ['the west limb', { limbDeg: 90, rollDeg: 90.646 }],
  ['the east limb', { limbDeg: 270, rollDeg: 90.646 }],
  ['a roll of −45°', { limbDeg: 135, rollDeg: -45 }],
  ['a slit at 60° to the vertical', { limbDeg: 60, rows: 300 }],
  ['a header that is 6″ too low', { errorArcsec: () => -6 }],
  ['a header that is 20″ too high', { errorArcsec: () => 20 }],
  ['a drift that the header records', { middleArcsec: (i) => 4 + 0.137 * i }],
  ['a drift that it lacks', { middleArcsec: (i) => 4 + 0.137 * i, errorArcsec: (i) => -0.137 * i }],
  ['a jump that it lacks', { middleArcsec: (i) => (i < 5 ? 4 : 6), errorArcsec: (i) => (i < 5 ? 1 : -1) }],
  ['a scan', { limbDeg: 40, rows: 240, scanStepArcsec: 0.35, middleArcsec: (i) => 3 + 0.225 * i }],
  [
    'a reversed scan',
    { limbDeg: 40, rollDeg: 20, rows: 240, scanStepArcsec: -2, middleArcsec: (i) => 8 - 0.53 * i },
  ],
])('finds the heights with %s', async (_, spec) => {
  const { observation } = await extract({ bits: -32, ...spec });
  expect(observation.series.map(({ profiles }) => profiles.length)).toEqual([12, 12, 12, 12, 12]);
  expectTrueHeights(observation);
});

test.each([
  [2, 1],
  [1, 2],
  [2, 4],
])(
  'reads binning of %i along the slit and %i along the spectrum',
  async (spatialBinning, spectralBinning) => {
    const { observation } = await extract({ bits: -32, spatialBinning, spectralBinning });
    expectTrueHeights(observation, spatialBinning * PIXEL_MM);
    expect(observation.spectralBinning).toBe(spectralBinning);
    expect(observation.noise?.gain).toBeCloseTo(206.3 / (spatialBinning * spectralBinning), 0);
  },
);

test('a scan with the slit along the limb gives each height from the steps that reach it', async () => {
  const scan = { limbDeg: 90, rollDeg: 0, rows: 40, exposures: 120, scanStepArcsec: 0.166 };
  const { observation, notes } = await extract({ ...scan, bits: -32, middleArcsec: (i) => 0.166 * i - 5 });
  expectTrueHeights(observation);
  expect(notes.join()).toMatch(/Found the limb 1\.[45]\d″ outside/);
});

test('jitter does not make a height between two rows flit between them', async () => {
  const heights = [{ value: 5, unit: 'arcsec' as const }];
  const { observation } = await extract(
    { bits: -32, middleArcsec: (i) => 5 + 0.02 * (-1) ** i },
    { heights },
  );
  expect(Math.max(...shown(observation, 0)) - Math.min(...shown(observation, 0))).toBeLessThan(PIXEL_MM / 3);
});

test('finds the limb in exposures too short to show it singly', async () => {
  const { notes } = await extract({ seed: 1, exposures: 60, durationS: () => 0.06 });
  const foundArcsec = Number(/Found the limb ([\d.]+)″ outside/.exec(notes.join())?.[1]);
  // The wings have 0.12 DN against 1.2 DN of noise in 33 pixels of 60 exposures: 0.11″ for one sigma.
  expect(Math.abs(foundArcsec - 1.5)).toBeLessThan(0.4);
});

test('shows the slit with the limb at zero', async () => {
  const { slit } = (await extract()).observation;
  const wing = (heightMm: number) => slit?.intensities[slit.heightsMm.findIndex((h) => h > heightMm)][0];
  expect(Math.abs(Number(wing(-1)) - 4e4)).toBeLessThan(500);
  expect(wing(1)).toBe(0);
});

test.each([
  ['on the disc', -300],
  ['just inside the limb', -20],
  ['above the limb', 17],
])('says that a slit %s has no limb', async (_, arcsec) => {
  await expect(extract({ seed: 2, middleArcsec: () => arcsec })).rejects.toEqual(
    inputError(/raster\.fits has no limb on the slit.*`limbAt/s),
  );
});

test('lets the user place a limb that is off the slit', async () => {
  const { observation } = await extract({ bits: -32, middleArcsec: () => 17 }, { limbAtArcsec: 1.5 });
  expectTrueHeights(observation);
});

test('says how far the slit reaches when a height is off it', async () => {
  await expect(extract({}, { heights: [{ value: 30, unit: 'arcsec' }] })).rejects.toEqual(
    inputError(/30″ is off the slit, which spans -8\.2″ to 18\.2″/),
  );
});

test('refuses two heights on one pixel', async () => {
  const heights = [5.05, 5.1].map((value) => ({ value, unit: 'arcsec' as const }));
  await expect(extract({}, { heights })).rejects.toEqual(inputError(/fall on one pixel/));
});

test("counts heights from the visible limb, 0.7 Mm below the wings' edge at 1.7 Å", async () => {
  // This window's wings lie 1.1 to 1.5 Å from the line, where the edge is higher still.
  const sun: RasterSpec['sun'] = (heightMm, wavelengthA) => {
    const offsetA = Math.abs(wavelengthA - 2796.352);
    return quietSun(offsetA > 1 ? heightMm - 0.7 + 0.26 * Math.log(offsetA / 1.7) : heightMm, wavelengthA);
  };
  const { observation } = await extract({ bits: -32, exposures: 3, sun }, { wingLimbMm: undefined });
  expectTrueHeights(observation);
  expect(observation.instrument.limbSdMm).toBeCloseTo(0.2, 1);
});

test.each([0.7, 1])('a window of ±%f Å needs the limb placed by hand', async (halfA) => {
  const windows = [{ name: 'Mg II k', firstA: 2796.352 - halfA, pixels: Math.floor((2 * halfA) / 0.02546) }];
  const spec = { bits: -32, exposures: 3, windows };
  await expect(extract(spec)).rejects.toEqual(inputError(/too narrow a window.*`limbAt/s));
  expectTrueHeights((await extract(spec, { limbAtArcsec: 1.5 })).observation);
});

describe('a long slit along the limb', () => {
  const scan = { limbDeg: 270, rollDeg: 0, rows: 720, spatialBinning: 2, spectralBinning: 4, bits: -32 };

  test('gives every independent place that has a height', async () => {
    const middleArcsec = (i: number) => 0.35 * i - 4;
    const heights = [{ value: 4.6, unit: 'arcsec' as const }];
    const { observation } = await extract({ ...scan, exposures: 28, middleArcsec }, { heights });
    // The limb falls away by y²/2R, so each of six or seven steps has the height over some arcseconds of slit.
    const lengthArcsec = range(28).map((i) => {
      const [near, far] = [-0.17, 0.17].map((miss) =>
        Math.sqrt(2 * 975 * Math.max(0, 4.6 + miss - middleArcsec(i))),
      );
      return 2 * (Math.min(far, 60) - Math.min(near, 60));
    });
    const [{ heightMm, profiles }] = observation.series;
    expect(Math.abs(profiles.length - sum(lengthArcsec) / 2.3)).toBeLessThan(8);
    for (const heightShown of shown(observation, 0))
      expect(Math.abs(heightShown - heightMm)).toBeLessThan(1.3 * PIXEL_MM);
  });

  test('names the heights that coarse steps reach, and those work', async () => {
    const spec = { ...scan, rows: 200, exposures: 12, middleArcsec: (i: number) => 2 * i - 8.3 };
    const failure = await extract(spec, { limbAtArcsec: 1.5 }).catch((error) => error);
    expect(failure).toEqual(inputError(/4\.6″ falls between the steps.*3\.7\d″, 5\.7\d″/));
    const heights = parseHeights(/`heights: ([\d.,]+\d)/.exec(failure.message)[1]);
    const { observation } = await extract(spec, { limbAtArcsec: 1.5, heights });
    expect(observation.series.map(({ profiles }) => profiles.length > 8)).toEqual(Array(5).fill(true));
  });
});

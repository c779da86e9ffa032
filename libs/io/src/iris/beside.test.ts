import type { Observation } from '@spicule/instrument';
import { pixelsByLine } from '@spicule/model';
import { sum } from '@spicule/numerics';
import { heightShownMm, inputError, scratchFiles } from '../testing/files';
import { MM_PER_ARCSEC, quietSun, type RasterSpec } from '../testing/raster-writer';

const { extract } = scratchFiles();
const PIXEL_MM = 0.16635 * MM_PER_ARCSEC;
const FEW = { exposures: 3, bits: -32 };
const rowsAbove = ({ series }: Observation) =>
  series.map(({ heightMm, besideMm = heightMm }) => Math.round((heightMm - besideMm) / PIXEL_MM));

describe('the rows beside each height', () => {
  const heights = [5, 8].map((value) => ({ value, unit: 'arcsec' as const }));

  test.each<[string, Partial<RasterSpec>, number[]]>([
    ['at the south pole', {}, [0, 2, 5, 0, 2, 5]],
    ['at the north pole', { limbDeg: 0 }, [0, 2, 5, 0, 2, 5]],
    ['with coarse pixels', { spatialBinning: 4 }, [0, 4, 0, 4]],
    ['at the end of the slit', { middleArcsec: () => -4.7 }, [0, 2, 5, 0, 2]],
    ['on a leaning slit', { limbDeg: 150 }, [0, 0]],
  ])('are whole pixels higher %s', async (_, spec, expected) => {
    const { observation } = await extract({ ...FEW, ...spec }, { heights, rows: true });
    expect(rowsAbove(observation)).toEqual(expected);
    for (const { heightMm, profiles } of observation.series)
      expect(Math.abs(heightShownMm(profiles[0], observation) - heightMm)).toBeLessThan(0.04);
  });

  test('share their exposures with it, even when one is spoilt', async () => {
    const spoil: RasterSpec['spoil'] = (dn, { exposure, heightMm }) =>
      exposure === 1 && Math.abs(heightMm - 4.2) < 0.15 && dn.fill(-200, 50, 60);
    const { observation } = await extract({ ...FEW, spoil }, { heights, rows: true });
    expect(observation.series.map(({ timesS }) => timesS.length)).toEqual([2, 2, 2, 3, 3, 3]);
  });

  test('leave out a row that is one of the heights', async () => {
    const close = [5.07, 5.4].map((value) => ({ value, unit: 'arcsec' as const }));
    const { observation, notes } = await extract(FEW, { heights: close, rows: true });
    expect(rowsAbove(observation)).toEqual([0, 0, 2, 5, 5]);
    expect(notes.join()).toMatch(/except for 1/);
  });
});

describe('Mg II h', () => {
  const windows = [{ name: 'Mg II k 2796', firstA: 2794.85, pixels: 400 }];
  const sun: RasterSpec['sun'] = (heightMm, wavelengthA) =>
    wavelengthA > 2800 ? quietSun(heightMm, wavelengthA - 7.179) / 2 : quietSun(heightMm, wavelengthA);

  test("follows k's pixels when it is asked for", async () => {
    const [k, both] = [
      await extract({ ...FEW, windows, sun }),
      await extract({ ...FEW, windows, sun }, { lines: 'hk' }),
    ];
    const { wavelengthsA, series } = both.observation;
    const count = k.observation.wavelengthsA.length;
    expect(series[0].profiles[0].slice(0, count)).toEqual(k.observation.series[0].profiles[0]);
    expect(wavelengthsA.length - count).toBeGreaterThan(75);
    wavelengthsA.forEach((wavelengthA, i) => {
      const truth = sun(series[0].heightMm, wavelengthA, 0);
      expect(Math.abs(series[0].profiles[0][i] - truth)).toBeLessThan(20 + 0.005 * truth);
    });
  });

  test('is calibrated with its own effective area', async () => {
    const primary = { STARTOBS: '2022-01-01T00:00:00.000' };
    const { wavelengthsA, series } = (await extract({ ...FEW, windows, sun, primary }, { lines: 'hk' }))
      .observation;
    const [k, h] = pixelsByLine(wavelengthsA).map(({ pixels }) =>
      sum(pixels.map((i) => series[0].profiles[0][i])),
    );
    // On that day irispy has 0.13215 cm² at k, and 0.13521 cm² at h, whose photons have 0.26% less energy.
    expect(Math.abs((2 * h) / k - 0.13215 / 0.13521 / 1.0026)).toBeLessThan(0.006);
  });

  test('is refused only if it is demanded of a window without it', async () => {
    expect((await extract(FEW, { lines: 'available' })).observation.wavelengthsA).toHaveLength(77);
    await expect(extract(FEW, { lines: 'hk' })).rejects.toEqual(inputError(/does not have Mg II h/));
  });
});

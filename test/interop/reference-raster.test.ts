import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readIllumination, readObservation } from '@spicule/io';
import { ROOT, scratchFolder } from '../support/cli';
import {
  compileOracle,
  describeWith,
  describeWithOutsideData,
  FALC,
  OUTSIDE_DATA,
  python,
  REFERENCE,
} from './peers';

const folder = scratchFolder();
const illumination = join(OUTSIDE_DATA, 'falc-mgk-rh.csv');

/** In an unbinned pixel of these rasters. */
const INTENSITY_OF_1_DN = 3713.5;

/** Prints the true height of every row, and the DN near the line of every exposure. */
const TRUTH = `
import json, sys, numpy as np
from astropy.io import fits
hdus = fits.open(sys.argv[1], ignore_missing_end=True)
header, dn = hdus[2].header, hdus[2].data
centre = np.array([header["CRVAL3"], header["CRVAL2"]])
centre *= 1 - float(sys.argv[2]) / np.hypot(*centre)
along = (np.arange(dn.shape[1]) + 1 - header["CRPIX2"]) * header["CDELT2"]
slit = centre + np.outer(along, [header["PC3_2"], header["PC2_2"]])
heights = (np.hypot(*slit.T) - 970.243) * 0.717039
near = abs(header["CRVAL1"] + header["CDELT1"] * np.arange(dn.shape[2]) - 2796.352) <= 1 - header["CDELT1"] / 2
rows = (heights > 2) & (heights < 10)
print(json.dumps({"rowsBinned": hdus[0].header["SUMSPAT"], "heightsMm": heights[rows].tolist(), "dn": dn[:, rows][:, :, near].tolist()}))
`;

describeWith(['python', 'cc'], 'rasters from the reference writer', () => {
  let oracle: string;
  beforeAll(() => (oracle = compileOracle(folder)));

  test.each([
    [1.5, '--limb south'],
    [-3, '--limb north --faults'],
    [1.5, '--limb west --spatial-binning 2 --spectral-binning 2 --faults'],
    [4.2, '--limb east --spatial-binning 4 --spectral-binning 4 --faults'],
    [0, '--theta 0.5,3,2,8,6,0.6,0.8,3,0.4 --faults'],
    [0.7, '--theta 0.06,5,1,3,8,0.006,3,6,0.08 --sensitivity 1.2'],
    [0.7, '--theta 0.06,5,1,3,8,0.02,8,6,0.06 --spatial-binning 2 --spectral-binning 4'],
    [-1, '--theta 0.1,1,3,5,16,0.03,0.02,1,0.1'],
  ])('off by %d″, with %s, give the true heights and lose only cosmic rays', async (error, options) => {
    const path = join(folder, 'raster.fits');
    const args = `--exposures 100 --pointing-error=${error} ${options}`.split(' ');
    python(join(REFERENCE, 'raster.py'), oracle, FALC, path, ...args);
    const truth = JSON.parse(python('-W', 'ignore', '-c', TRUTH, path, String(error)));
    const { observation, notes } = await readObservation([path], { wingLimbMm: 0, psf: 'none' });
    const { series, spectralBinning, instrument } = observation;
    expect(notes.join()).not.toMatch(/fiducial/);
    const perDn = INTENSITY_OF_1_DN / (spectralBinning * truth.rowsBinned);
    expect(Math.abs(instrument.pedestal.value / perDn)).toBeLessThan(0.03);
    expect(Math.abs(instrument.noise.wavelengthCorrelations[0].value)).toBeLessThan(0.03);
    for (const { heightMm, profiles, timesS = [] } of series) {
      const misses = truth.heightsMm.map((trueMm) => Math.abs(trueMm - heightMm));
      const row = misses.indexOf(Math.min(...misses));
      expect(misses[row]).toBeLessThan(0.03);
      expect(profiles).toHaveLength(options.includes('faults') ? 96 : 100);
      const removedDn = profiles.flatMap((profile, i) =>
        truth.dn[Math.round(timesS[i] / 6.7)][row].map(
          (dn, pixel) => dn - (profile[pixel] + instrument.pedestal.value) / perDn,
        ),
      );
      // The weakest cosmic ray has 100 DN, and no spicule is brighter than the disc's peaks.
      const changed = removedDn.filter((dn) => Math.abs(dn) > 0.1);
      expect(changed.filter((dn) => !options.includes('faults') || dn < 50)).toEqual([]);
      expect(Math.max(...profiles.map((profile) => Math.max(...profile)))).toBeLessThan(9e5);
    }
  });
});

describeWithOutsideData('the reference tables', () => {
  test('the illumination is read as it is written', () => {
    const lines = readFileSync(illumination, 'utf8')
      .trim()
      .split('\n')
      .filter((line) => line[0] !== '#');
    const [header, ...rows] = lines.map((line) => line.split(',').map(Number));
    expect(readIllumination(illumination)).toEqual({
      mus: header.slice(1),
      wavelengthsA: rows.map((row) => row[0]),
      intensities: rows.map((row) => row.slice(1)),
    });
  });

  test('our effective areas agree to the last digit', () => {
    const areas = (path: string) =>
      new Map(
        [...readFileSync(path, 'utf8').matchAll(/^([\d-]+),([\d.]+)/gm)].map(([, date, area]) => [
          date,
          Number(area),
        ]),
      );
    const theirs = areas(join(OUTSIDE_DATA, 'iris-effective-area.csv'));
    const ours = areas(join(ROOT, 'libs/instrument/data/iris-effective-area.csv'));
    expect(ours.size).toBeGreaterThan(120);
    for (const [date, area] of ours) expect(area).toBeCloseTo(Number(theirs.get(date)), 4);
  });
});

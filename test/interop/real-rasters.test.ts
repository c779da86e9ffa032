/* eslint-disable @nx/enforce-module-boundaries -- these files are cropped short of the line, so only the reader's parts can open them */
import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { groupBy } from '@spicule/numerics';
import { intensityPerDn } from '../../libs/instrument/src/detector/calibration';
import { measureNoise } from '../../libs/instrument/src/detector/noise';
import { readDn, startedMs } from '../../libs/instrument/src/exposure';
import { headerReach } from '../../libs/instrument/src/limb/slit';
import { screen } from '../../libs/instrument/src/screening/screen';
import { locateLine } from '../../libs/instrument/src/wavelengths/photospheric-lines';
import { ByteSource } from '../../libs/io/src/files/byte-source';
import { readExposures } from '../../libs/io/src/iris/exposures';
import { openRaster } from '../../libs/io/src/iris/raster';
import { describeWith, python } from './peers';

describeWith(['python'], "the real rasters among irispy's test data", () => {
  let files;
  beforeAll(() => {
    const printed = python(join(__dirname, 'irispy_raster.py')).trim().split('\n').at(-1);
    files = JSON.parse(printed).map((peer) => {
      const source = new ByteSource(peer.path, peer.path, statSync(peer.path).size);
      const raster = openRaster(source, peer.wavelengthsA[10]);
      const exposures = readExposures(raster);
      const dn = exposures.map((exposure) =>
        readDn(exposure, { first: 0, count: raster.rows }, [...raster.wavelengthsA.keys()]).flatMap((row) => [
          ...row,
        ]),
      );
      return { peer, raster, exposures, dn };
    });
  });

  test('have the same DN and wavelengths', () => {
    expect(files.length).toBeGreaterThan(1);
    for (const { peer, raster, dn } of files) {
      expect(JSON.stringify(dn) === JSON.stringify(peer.dn)).toBe(true);
      expect(raster.wavelengthsA).toEqual(peer.wavelengthsA.map((value) => expect.closeTo(value, 7)));
    }
  });

  test('have the same times and pointing', () => {
    for (const { peer, raster, exposures } of files) {
      expect(exposures.map(startedMs)).toEqual(peer.timesMs.map((value) => expect.closeTo(value, 0)));
      expect(exposures.map(({ durationS }) => durationS)).toEqual(peer.durationsS);
      const centres = exposures.map(({ origin, step }) =>
        origin.map((x, axis) => x + peer.centreRow * step[axis]),
      );
      expect(centres).toEqual(peer.pointing.map((pair) => pair.map((value) => expect.closeTo(value, 8))));
      const slit = exposures[peer.exposure].step.map((arcsec) => arcsec * (raster.rows - 1));
      expect(slit).toEqual(peer.slitArcsec.map((value) => expect.closeTo(value, 2)));
    }
  });

  test('lose no exposure to the screening, when they are put at the limb', () => {
    const byStart = groupBy(files, ({ raster }) => raster.startMs);
    for (const observation of byStart.values()) {
      const moved = observation.flatMap(({ raster, exposures }) => {
        // irispy kept every tenth pixel, and left the header as it was.
        const wavelengthsA = raster.wavelengthsA.map((at) => 10 * at - 9 * raster.wavelengthsA[0]);
        const solarRadiusArcsec = raster.solarRadiusArcsec + headerReach(exposures[0])[1];
        const atLimb = { ...raster, wavelengthsA, solarRadiusArcsec };
        return exposures.map((exposure) => ({ ...exposure, raster: atLimb }));
      });
      const { usable, manyTracks } = screen(moved, []);
      expect([usable.length, manyTracks]).toEqual([moved.length, false]);
    }
  });

  test('have the noise that numpy finds, at about the nominal level', () => {
    const peer = JSON.parse(python('-W', 'ignore', join(__dirname, 'irispy_noise.py')));
    const { exposures } = files.find(({ raster }) => basename(raster.name) === basename(peer.path));
    const onDisc = {
      exposures,
      limb: (exposure) => headerReach(exposure)[1] + 5,
      detector: { isShaded: () => false },
    };
    const scale = { wavelengthsA: peer.wavelengthsA, columns: (_, pixels) => pixels };
    const noise = measureNoise(onDisc, scale, { edgeArcsec: 0, pedestalDn: 0 });
    const [alongSpectrum, alongSlit] = peer.correlations;
    expect(Math.abs(noise.wavelengthCorrelations[0].value - alongSpectrum)).toBeLessThan(0.03);
    expect(Math.abs(noise.rowCorrelations[0].value - alongSlit)).toBeLessThan(0.03);
    for (const { value, sd } of [noise.gain, noise.floor]) expect(Math.abs(value - 1)).toBeLessThan(2 * sd);
  });

  test('give no wavelength zero, since every tenth pixel does not resolve Ni I', () => {
    for (const { raster, dn } of files) {
      const wavelengthsA = raster.wavelengthsA.map((at) => 10 * at - 9 * raster.wavelengthsA[0]);
      const spectrum = dn[0].slice(20 * wavelengthsA.length, 21 * wavelengthsA.length);
      expect(locateLine(wavelengthsA, spectrum, 2799.474)).toBeUndefined();
    }
  });

  function worstError(key: string, factor: number) {
    const errors = files.flatMap(({ peer, exposures, dn }) =>
      dn[peer.exposure].flatMap((value, i) =>
        value > 1
          ? Math.abs((factor * value * intensityPerDn(exposures[peer.exposure])) / peer[key][i] - 1)
          : [],
      ),
    );
    expect(errors.length).toBeGreaterThan(1000);
    return errors.reduce((a, b) => Math.max(a, b));
  }

  test("have irispy's radiance within 3%, for the whole width of the slit", () => {
    expect(worstError('radiance', 1)).toBeLessThan(0.03);
  });

  test("have half the radiance of irispy 0.5's radiometric_calibration, which halves the slit", () => {
    expect(worstError('pipelineRadiance', 2)).toBeLessThan(0.03);
  });
});

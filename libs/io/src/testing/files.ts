import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Observation } from '@spicule/instrument';
import { readObservation } from '../read-observation';
import type { ReadOptions } from '../read-options';
import { quietSun, rasterBytes, type RasterSpec } from './raster-writer';

/** Saves files into a folder that goes when the test file ends. Call it outside any test. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'spicule-io-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const save = (name: string, content: string | Uint8Array) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
  // The synthetic Sun's wings end at the limb itself, and its telescope is perfect.
  const ideal: ReadOptions = { wingLimbMm: 0, psf: 'none' };
  const extract = (spec: Partial<RasterSpec> = {}, options?: ReadOptions) =>
    readObservation([save('raster.fits', rasterBytes(spec))], { ...ideal, ...options });
  return { folder, save, extract };
}

/** Matches the error that commands turn into exit status 2. */
export function inputError(message: RegExp) {
  return expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) });
}

/** The height at which the synthetic Sun is as bright as a profile: what was really taken. */
export function heightShownMm(profile: Float64Array, { wavelengthsA }: Observation) {
  const sum = (values: ArrayLike<number>) => Array.from(values).reduce((a, b) => a + b);
  return 3 - 3 * Math.log(sum(profile) / sum(wavelengthsA.map((wavelengthA) => quietSun(3, wavelengthA))));
}

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readIllumination } from '@spicule/io';
import { defaultIllumination, linesCovered } from '@spicule/model';
import { interpolate, locate, mean } from '@spicule/numerics';
// eslint-disable-next-line @nx/enforce-module-boundaries -- test helpers are no part of the library's exports
import { rasterBytes } from '../../io/src/testing/raster-writer';
import { illumination } from './illumination';
import { SILENT } from './monitor';

const folder = mkdtempSync(join(tmpdir(), 'spicule-'));
afterAll(() => rmSync(folder, { recursive: true }));
const [RADIUS_ARCSEC, SHIFT_A] = [970.243, 0.04];
const bell = (x: number) => Math.exp(-(x ** 2));

/** Two peaks on a wing that has Ni I in it. It darkens to the limb as no template does. */
function disc(mu: number, wavelengthA: number): number {
  const offsetA = Math.abs(wavelengthA - 2796.352);
  const wing = (4e4 + 3e4 * offsetA) * (1 - 0.5 * bell((wavelengthA - 2799.474) / 0.06));
  return (
    (0.4 + 0.6 * mu) * wing +
    (0.8 + 0.2 * mu) * 4e5 * (bell((offsetA - 0.15) / 0.14) + bell((offsetA + 0.15) / 0.14))
  );
}

const STEPS = [-3, -2, -1, 0, 1, 2, 3];
const BELL = STEPS.map((step) => Math.exp(-0.5 * step ** 2));

/** Through a line-spread function of 50.54 mÅ. */
function rasterAt(mu: number, changes = {}, light = disc): string {
  const path = join(folder, `${mu}.fits`);
  const sun = (heightMm: number, headerA: number, exposure: number) => {
    const here = Math.sqrt(Math.max(0, 1 - (1 + heightMm / 695.7) ** 2));
    return (
      (exposure === 2 ? 0.1 : 1) *
      mean(
        STEPS.map((step) => light(here, headerA - SHIFT_A + 0.02146 * step)),
        BELL,
      )
    );
  };
  const middleArcsec = () => RADIUS_ARCSEC * (Math.sqrt(1 - mu * mu) - 1);
  const windows = [{ name: 'Mg II k 2796', firstA: 2794.85, pixels: 200 }];
  writeFileSync(
    path,
    rasterBytes({
      exposures: 5,
      rows: 100,
      errorArcsec: () => 0,
      seed: 1,
      middleArcsec,
      sun,
      windows,
      ...changes,
    }),
  );
  return path;
}

async function make(inputs: string[], more = {}) {
  const notes: string[] = [];
  const { table } = await illumination(
    { inputs, modelNames: [], ...more },
    { ...SILENT, note: (text) => notes.push(text) },
  );
  return { table, notes: notes.join('\n') };
}

test('rasters of several binnings give their disc to 3%, past an eclipse, and FAL-C gives the other angles', async () => {
  const out = join(folder, 'disc.csv');
  const { table, notes } = await make([rasterAt(0.3), rasterAt(0.6, { spatialBinning: 2 }), rasterAt(0.9)], {
    out,
  });
  expect(readIllumination(out)).toEqual(table);
  for (const mu of [0.3, 0.6, 0.9]) {
    // Further out are narrow lines, which the table has only as the spectrograph sees them.
    const errors = table.wavelengthsA.flatMap((at, i) =>
      at < 2798.4 ? table.intensities[i][table.mus.indexOf(mu)] / disc(mu, at) - 1 : [],
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.03);
  }
  expect(notes).toMatch(/Dropped 1 exposure: dimmed[^]*took (39|40|41), .* mÅ off/);
  expect(notes).toMatch(
    /do not cover μ = 0.01, .*0.2, 0.4, 0.5, 0.7, 0.8, 1\. .*assumed to change with μ[^]*do not have Mg II h/,
  );
  const darkening = ({ wavelengthsA, mus, intensities }) =>
    interpolate(
      wavelengthsA,
      intensities.map((row) => row[mus.indexOf(0.1)] / row[mus.indexOf(0.3)]),
      2795,
    );
  expect(darkening(table) / darkening(defaultIllumination())).toBeCloseTo(1, 1);

  const text = readFileSync(out, 'utf8');
  await expect(make([join(folder, '0.3.fits')], { out })).rejects.toThrow(/is there already/);
  expect(readFileSync(out, 'utf8')).toBe(text);
});

test('a disc of FAL-C comes back at every angle, with its narrow peaks', async () => {
  const { wavelengthsA, mus, intensities } = defaultIllumination();
  const byMu = mus.map((_, m) => intensities.map((row) => row[m]));
  const falc = (mu: number, at: number) => {
    const { lower, upper, share } = locate(mus, mu);
    const [below, above] = [lower, upper].map((m) => interpolate(wavelengthsA, byMu[m], at));
    return (below + share * (above - below)) * (1 - 0.5 * bell((at - 2799.474) / 0.06));
  };
  const { table } = await make([rasterAt(0.7, { exposures: 9 }, falc)]);
  const errors = table.wavelengthsA.flatMap((at, i) =>
    Math.abs(at - 2796.352) < 1.4 ? mus.map((mu, m) => table.intensities[i][m] / falc(mu, at) - 1) : [],
  );
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.03);
});

test('a narrow window gets wings that meet it, so that a fit takes the table', async () => {
  const { table, notes } = await make([
    rasterAt(0.5, { windows: [{ name: 'Mg II k', firstA: 2795.35, pixels: 80 }] }),
  ]);
  expect(notes).toMatch(/Kept the header's wavelengths[^]*end 1.00 Å to the blue of k/);
  expect(linesCovered(table)).toEqual(['k']);
  const near = (fromA: number) =>
    mean(
      table.intensities
        .filter((_, i) => Math.abs(table.wavelengthsA[i] - fromA) < 0.1)
        .map((row) => row[table.mus.indexOf(0.5)]),
    );
  expect(Math.abs(near(2795.25) / near(2795.45) - 1)).toBeLessThan(0.2);
});

test('a slit that hardly reaches the disc is refused', () =>
  expect(make([rasterAt(0.05)])).rejects.toThrow(/0.05.fits: there are fewer than 100 spectra/));

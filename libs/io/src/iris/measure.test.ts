import { CORE, HALO_SHARE, haloBeyond, type Observation } from '@spicule/instrument';
import { meanRow, Random, range, seedKey, sum } from '@spicule/numerics';
import type { ReadOptions } from '../read-options';
import { scratchFiles } from '../testing/files';
import { INTENSITY_OF_1_DN_PER_S, MM_PER_ARCSEC, type RasterSpec } from '../testing/raster-writer';

const { extract } = scratchFiles();
const PER_DN = INTENSITY_OF_1_DN_PER_S / 5.4;
const PIXEL_A = 0.02546;
/** Mg II k, its red wing and Ni I. */
const WINDOWS = [{ name: 'Mg II k 2796', firstA: 2795.2, pixels: 192 }];
const SMALL = { exposures: 4, bits: -32, windows: WINDOWS };

const gaussian = (offsetA: number, sdA: number) => Math.exp(-0.5 * (offsetA / sdA) ** 2);

/** Two peaks in a trough, and Ni I in the wing. */
function discSpectrum(wavelengthA: number) {
  const offsetA = Math.abs(wavelengthA - 2796.352);
  const wing = 6e4 * offsetA * (1 - 0.5 * gaussian(wavelengthA - 2799.474, 0.04));
  return wing + 6e5 * gaussian(offsetA - 0.17, 0.07);
}

/** A uniform disc with nothing above it. Its halo at a height is then the share of light beyond that distance. */
function bareDisc(strength: number, alignment: number): RasterSpec['sun'] {
  return (heightMm, wavelengthA) => {
    const arcsec = heightMm / MM_PER_ARCSEC;
    const halo = arcsec > 0 ? haloBeyond(arcsec, alignment) : HALO_SHARE - haloBeyond(-arcsec, -alignment);
    const core = CORE.share / (1 + Math.exp(heightMm / 0.09));
    return (discSpectrum(wavelengthA) * (core + strength * halo)) / (CORE.share + strength * HALO_SHARE);
  };
}

const addPedestal: RasterSpec['spoil'] = (dn) => dn.forEach((value, i) => (dn[i] = value + 0.3));
const brightest = ({ series }: Observation) =>
  Math.max(...series.flatMap(({ profiles }) => [...meanRow(profiles).map(Math.abs)]));

describe('scattered light', () => {
  test.each<[string, number, number, Partial<RasterSpec>]>([
    ['the south pole', 1.2, -1, {}],
    ['the north pole', 0.5, 1, { limbDeg: 0 }],
    ['a slit at 60° to the vertical', 1, 0.5, { limbDeg: 60, rows: 300 }],
    ['binned pixels', 0.8, -1, { spatialBinning: 2, spectralBinning: 2 }],
    [
      'a scan along the limb',
      1,
      0,
      { limbDeg: 90, rollDeg: 0, rows: 24, exposures: 70, middleArcsec: (i) => 0.3 * i - 5 },
    ],
  ])('is measured and removed with %s', async (_, strength, alignment, spec) => {
    const sun = bareDisc(strength, alignment);
    const heights = [4, 7, 10].map((value) => ({ value, unit: 'arcsec' as const }));
    const { observation } = await extract(
      { ...SMALL, sun, spoil: addPedestal, ...spec },
      { psf: 'iris', heights },
    );
    const { scatteredLight } = observation.instrument;
    expect(Math.abs(scatteredLight.strength.value - strength)).toBeLessThan(0.04);
    // Nothing shines above this limb, and the halo's peaks there are about 3% of the disc's.
    expect(brightest(observation)).toBeLessThan(0.03 * strength * Math.max(...scatteredLight.nominal[0]));
  });

  test('stays in when no point-spread function is wanted, and is told from the pedestal', async () => {
    const { observation, notes } = await extract({ ...SMALL, sun: bareDisc(1, -1), spoil: addPedestal });
    expect(observation.instrument).not.toHaveProperty('scatteredLight');
    expect(observation.instrument).not.toHaveProperty('blurMm');
    expect(observation.instrument.pedestal.value / PER_DN).toBeCloseTo(0.3, 1.5);
    expect(brightest(observation)).toBeGreaterThan(2e4);
    expect(notes.join()).toMatch(/Left the scattered light in/);
  });

  test.each<[string, Partial<RasterSpec>, RegExp]>([
    ['disc', { middleArcsec: () => 17, seed: 1 }, /slit has no disc/],
    ['far wings', { windows: [{ name: 'Mg II k', firstA: 2795.4, pixels: 76 }] }, /no far wings/],
  ])('gets a wide error, with a note, in a file with no %s', async (_, spec, note) => {
    const options: ReadOptions = { psf: 'iris', limbAtArcsec: 1.5 };
    const { observation, notes } = await extract({ ...SMALL, sun: bareDisc(1, -1), ...spec }, options);
    expect(notes.join()).toMatch(note);
    expect(observation.instrument.scatteredLight.strength.sd).toBeGreaterThan(0.3);
    expect(observation.instrument.pedestal.sd).toBeGreaterThan(0.3 * PER_DN);
  });
});

describe('the wavelength scale', () => {
  const shifted =
    (shiftA: (exposure: number) => number): RasterSpec['sun'] =>
    (heightMm, wavelengthA, exposure) => {
      const trueA = wavelengthA - shiftA(exposure);
      return heightMm < 0 ? discSpectrum(trueA) : 1e5 * gaussian(trueA - 2796.352, 0.15);
    };
  const centroidsA = ({ wavelengthsA, series }: Observation) =>
    series[0].profiles.map(
      (profile) => sum(profile.map((value, i) => value * wavelengthsA[i])) / sum(profile) - 2796.352,
    );

  test.each([
    [0.083, 1],
    [-0.11, 2],
  ])('is corrected for an error of %f Å, with binning of %i', async (shiftA, spectralBinning) => {
    const { observation } = await extract({ ...SMALL, spectralBinning, sun: shifted(() => shiftA) });
    expect(observation.instrument.wavelengthZeroA.value).toBeCloseTo(shiftA, 3);
    for (const centroidA of centroidsA(observation)) expect(Math.abs(centroidA)).toBeLessThan(0.001);
  });

  test('follows a large drift by whole pixels', async () => {
    const { observation, notes } = await extract({ ...SMALL, exposures: 8, sun: shifted((i) => 0.019 * i) });
    const left = centroidsA(observation);
    expect(Math.max(...left) - Math.min(...left)).toBeLessThan(PIXEL_A);
    expect(sum(left) / left.length).toBeCloseTo(0, 3);
    expect(observation.instrument.residualDriftA).toBeCloseTo(
      Math.hypot(...left) / Math.sqrt(left.length),
      3,
    );
    expect(notes.join()).toMatch(/drift over 133 mÅ\. Moving the spectra/);
  });

  test('is left alone where the wing has no line', async () => {
    const { observation, notes } = await extract({ ...SMALL, seed: 1 });
    expect(observation.instrument).not.toHaveProperty('wavelengthZeroA');
    expect(notes.join()).toMatch(/Kept the header's wavelengths/);
  });
});

test('the noise is measured beside a fixed pattern and cosmic rays', async () => {
  const random = new Random(seedKey(5));
  const [share, level] = [0.1, 0.8];
  const norm = Math.hypot(1, share, share);
  // Along the slit, each row keeps this much of the noise of the one before.
  const memory = 0.25;
  let before = new Float64Array(WINDOWS[0].pixels);
  const spoil: RasterSpec['spoil'] = (dn, { row }) => {
    const white = range(dn.length + 2).map(() => random.normal());
    before = before.map(
      (last, i) =>
        memory * last +
        (Math.sqrt(1 - memory ** 2) * (white[i + 1] + share * (white[i] + white[i + 2]))) / norm,
    );
    dn.forEach((value, i) => {
      const hit = random.uniform() < 1e-3 ? 300 : 0;
      dn[i] = value + level * Math.sqrt(1.44 + value / 18) * before[i] + Math.sin(row * i) + hit;
    });
  };
  const { observation } = await extract({ ...SMALL, exposures: 10, sun: bareDisc(0, -1), spoil });
  const { noise } = observation.instrument;
  const measured = [...noise.wavelengthCorrelations, ...noise.rowCorrelations];
  const truth = [(2 * share) / norm ** 2, (share / norm) ** 2, memory, memory ** 2];
  measured.forEach(({ value, sd }, i) => {
    expect(Math.abs(value - truth[i])).toBeLessThan(3 * sd);
    expect(sd).toBeLessThan(0.03);
  });
  expect(Math.abs(observation.noise.floor / (level * 1.2 * PER_DN) - 1)).toBeLessThan(
    3 * noise.floorRelativeSd,
  );
  expect(Math.abs(observation.noise.gain / ((level ** 2 * PER_DN) / 18) - 1)).toBeLessThan(
    3 * noise.gainRelativeSd,
  );
  expect(noise.floorRelativeSd).toBeLessThan(0.02);
});

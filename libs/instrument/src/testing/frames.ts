// A sit-and-stare across the north limb, in memory, of a Sun given in closed form.
import { Random, range, seedKey } from '@spicule/numerics';
import type { Exposure } from '../exposure';
import { extractObservation } from '../extract';
import type { ExtractOptions } from '../options';

export const K_A = 2796.352;
export const PIXEL_A = 0.02546;
const PIXEL_ARCSEC = 0.16635;
const RADIUS_ARCSEC = 970.243;
export const MM_PER_ARCSEC = 0.717039;
export const gaussian = (offset: number, sd: number) => Math.exp(-0.5 * (offset / sd) ** 2);
export const between = (arcsec: number, low: number, high: number) =>
  1 / (1 + Math.exp((low - arcsec) / 0.3)) / (1 + Math.exp((arcsec - high) / 0.3));

export interface Pixel {
  /** Above the limb. */
  arcsec: number;
  wavelengthA: number;
  exposure: number;
}

/** In DN: wings that brighten away from the line, and end at the limb. */
export const disc = ({ arcsec, wavelengthA }: Pixel) =>
  (2 + 6 * Math.abs(wavelengthA - K_A)) / (1 + Math.exp(arcsec / 0.13));
/** In DN, about as the polar example. */
export const forest = ({ arcsec, wavelengthA }: Pixel) =>
  60 * gaussian(wavelengthA - K_A, 0.22) * gaussian(Math.max(0, arcsec), 7);

const DEFAULTS = {
  exposures: 6,
  /** The slit's ends. */
  arcsec: [-12, 16],
  wavelengthsA: [2794.1, 2798.5],
  /** By how much the header overstates heights and wavelengths. */
  errorArcsec: 1.5,
  errorA: 0,
  /** From one exposure to the next, along the limb. */
  positionArcsec: (() => 0) as (exposure: number) => number,
  /** The rows in each of the file's. */
  rowsBinned: 1,
  sun: (pixel: Pixel) => disc(pixel) + forest(pixel),
  /** Turns the light and its noise into the file's value. */
  detector: ((dn) => dn) as (dn: number, pixel: Pixel) => number,
  readNoiseDn: 1.2,
  raster: {},
};
export type Scenario = Partial<typeof DEFAULTS>;

export function exposuresOf(scenario: Scenario): Exposure[] {
  const spec = { ...DEFAULTS, ...scenario };
  const stepArcsec = PIXEL_ARCSEC * spec.rowsBinned;
  const [rows, columns] = [
    (spec.arcsec[1] - spec.arcsec[0]) / stepArcsec,
    (spec.wavelengthsA[1] - spec.wavelengthsA[0]) / PIXEL_A,
  ].map(Math.round);
  const trueA = range(columns).map((column) => spec.wavelengthsA[0] + column * PIXEL_A);
  const random = new Random(seedKey(1));
  const frames = range(spec.exposures).map((exposure) =>
    range(rows).map((row) =>
      trueA.map((wavelengthA) => {
        const pixel = { arcsec: spec.arcsec[0] + row * stepArcsec, wavelengthA, exposure };
        const light = spec.sun(pixel);
        return spec.detector(light + Math.sqrt(spec.readNoiseDn ** 2 + light / 18) * random.normal(), pixel);
      }),
    ),
  );
  const raster = {
    name: 'raster.fits',
    observation: 'one',
    startMs: Date.UTC(2016, 1, 21),
    distanceM: 1.479e11,
    solarRadiusArcsec: RADIUS_ARCSEC,
    wavelengthsA: trueA.map((wavelengthA) => wavelengthA + spec.errorA),
    stepA: PIXEL_A,
    rows,
    stepArcsec,
    onBoardBinning: 1,
    isScan: false,
    readDn(exposure, { first, count }, chosen) {
      const dn = new Float64Array(count * chosen.length);
      for (let i = 0; i < dn.length; i++)
        dn[i] = frames[exposure][first + Math.floor(i / chosen.length)][chosen[i % chosen.length]];
      return dn;
    },
    ...spec.raster,
  };
  return range(spec.exposures).map((index) => ({
    raster,
    index,
    timeS: 15 * index,
    durationS: 5.4,
    origin: [spec.positionArcsec(index), RADIUS_ARCSEC + spec.arcsec[0] + spec.errorArcsec],
    step: [0, stepArcsec],
  }));
}

/** The Sun's wings end at the limb itself, and the telescope is perfect. */
export function extract(scenario: Scenario = {}, options: ExtractOptions = {}) {
  return extractObservation(exposuresOf(scenario), { wingLimbMm: 0, psf: 'none', ...options });
}

/** Each height's mean light, over that of `forest` at the height that it is given. */
export function lightOverForest({ series, wavelengthsA }) {
  const total = (values) => values.reduce((a, b) => a + b);
  return series.map(({ heightMm, profiles }) => {
    const expected = wavelengthsA.map((wavelengthA) =>
      forest({ arcsec: heightMm / MM_PER_ARCSEC, wavelengthA, exposure: 0 }),
    );
    return total(profiles.map(total)) / profiles.length / total(expected) / 3715;
  });
}

/** The top height has 245 DN with noise of 13 in each profile, so the mean of six is good to 2.2%. */
export function expectForest(observation) {
  for (const ratio of lightOverForest(observation)) expect(Math.abs(ratio - 1)).toBeLessThan(4 * 0.022);
}

export function inputError(message: RegExp) {
  return expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) });
}

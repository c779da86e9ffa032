// What was measured of the instrument is uncertain. Each simulation draws it afresh, which carries those errors
// into the posterior with no more parameters to fit.
import { childKey, clamp, dot, type Key, Random, range, sum } from '@spicule/numerics';
import { H_OVER_K_RELATIVE_SD } from './detector/calibration';
import type { Instrument, Measured } from './instrument';
import type { NoiseLevel } from './observation';

/** Noise that is smoothed along wavelength by an odd number of weights, whose squares sum to one. */
type SmoothedNoise = NoiseLevel & { taps: number[] };

/** What a simulation observes with. */
export interface InstrumentSetting {
  /** Ascending. */
  heightsMm: number[];
  detector: { wavelengthsA: number[] };
  noise: SmoothedNoise;
  /** What was measured of the real instrument. Without it, the instrument is ideal. */
  instrument?: Instrument;
}

export interface InstrumentDraw {
  noise: SmoothedNoise;
  /** For each height, the correlation of its noise with the height before it. */
  rowCorrelations?: number[];
  /** [height][pixel]: the scattered light that was subtracted, and what the subtractions left behind. */
  removedLight?: Float32Array;
  background?: Float32Array;
  blur?: { acrossMm: number; alongMm: number };
  /** The error that is left in the wavelength zero. */
  shiftA: number;
  /** The true sensitivity at h over that at k, as a multiple of what the calibration took. */
  hOverK: number;
}

/** A weaker correlation changes no summary, and would only cost time. */
const LEAST_CORRELATION = 0.01;
const MOST_ROW_CORRELATION = 0.95;

const draw = ({ value, sd }: Measured, random: Random): number => value + sd * random.normal();

/** Up to the last that matters. */
function telling(correlations: Measured[]): Measured[] {
  return correlations.slice(
    0,
    1 + correlations.findLastIndex(({ value }) => Math.abs(value) >= LEAST_CORRELATION),
  );
}

/** The symmetric filter that gives white noise these correlations, at lags from 0 up. */
export function smoothingTaps(correlations: number[]): number[] {
  const frequencies = range(64).map((k) => (Math.PI * (k + 0.5)) / 64);
  const amplitudes = frequencies.map((f) =>
    Math.sqrt(Math.max(0, 2 * sum(correlations.map((rho, lag) => rho * Math.cos(lag * f))) - 1)),
  );
  const reach = correlations.length - 1;
  const taps = range(2 * reach + 1).map((k) =>
    dot(
      amplitudes,
      frequencies.map((f) => Math.cos((k - reach) * f)),
    ),
  );
  return taps.map((tap) => tap / Math.sqrt(dot(taps, taps)));
}

/** The filter that correlates the noise along wavelength, as measured or as drawn. */
export function noiseTaps(
  { wavelengthCorrelations }: NonNullable<Instrument['noise']>,
  random?: Random,
): number[] {
  const correlations = telling(wavelengthCorrelations).map((measured) =>
    random ? draw(measured, random) : measured.value,
  );
  return smoothingTaps([1, ...correlations]);
}

function drawNoise(
  { noise, heightsMm, instrument }: InstrumentSetting,
  random: Random,
): Pick<InstrumentDraw, 'noise' | 'rowCorrelations'> {
  const measured = instrument?.noise;
  if (!measured) return { noise };
  const byRows = telling(measured.rowCorrelations).map((correlation) =>
    clamp(draw(correlation, random), -MOST_ROW_CORRELATION, MOST_ROW_CORRELATION),
  );
  const rowCorrelations = heightsMm.map(
    (heightMm, h) => byRows[Math.round((heightMm - heightsMm[h - 1]) / measured.rowStepMm) - 1] ?? 0,
  );
  return {
    noise: {
      gain: noise.gain * Math.exp(measured.gainRelativeSd * random.normal()),
      floor: noise.floor * Math.exp(measured.floorRelativeSd * random.normal()),
      taps: noiseTaps(measured, random),
    },
    ...(rowCorrelations.some((correlation) => correlation !== 0) && { rowCorrelations }),
  };
}

/** The light that was subtracted, and what its errors left behind. */
function drawBackground(
  { heightsMm, detector, instrument = {} }: InstrumentSetting,
  random: Random,
): Pick<InstrumentDraw, 'removedLight' | 'background'> {
  const { scatteredLight, pedestal } = instrument;
  if (!scatteredLight && !pedestal) return {};
  const pixels = detector.wavelengthsA.length;
  const background = new Float32Array(heightsMm.length * pixels).fill((pedestal?.sd ?? 0) * random.normal());
  if (!scatteredLight) return { background };
  const { strength, nominal } = scatteredLight;
  const error = strength.sd * random.normal();
  const removedLight = new Float32Array(background.length);
  nominal.forEach((spectrum, h) => {
    for (let pixel = 0; pixel < pixels; pixel++) {
      removedLight[h * pixels + pixel] = (strength.value + error) * spectrum[pixel];
      background[h * pixels + pixel] += error * spectrum[pixel];
    }
  });
  return { removedLight, background };
}

export function drawInstrument(setting: InstrumentSetting, key: Key): InstrumentDraw {
  const { blurMm, wavelengthZeroA } = setting.instrument ?? {};
  const random = new Random(childKey(key, 'instrument'));
  const size = (measured: Measured): number => Math.abs(draw(measured, random));
  return {
    blur: blurMm && { acrossMm: size(blurMm.across), alongMm: size(blurMm.along) },
    shiftA: (wavelengthZeroA?.sd ?? 0) * random.normal(),
    ...drawNoise(setting, random),
    ...drawBackground(setting, random),
    // Only a raster's profiles were calibrated with that ratio.
    hOverK: setting.instrument?.noise ? Math.exp(H_OVER_K_RELATIVE_SD * random.normal()) : 1,
  };
}

// Measures the noise of an observation, so that simulations can be given the same.
import type { Noise } from '@spicule/forward-tensor';
import { type NoiseLevel, type Observation, smoothingTaps } from '@spicule/instrument';
import {
  dot,
  mean,
  meanRow,
  median,
  range,
  regressionSlopes,
  standardError,
  subtract,
  sum,
} from '@spicule/numerics';

export interface MeasuredNoise extends Noise {
  /** The level of the empty wings, where it differs from zero, with its standard error. */
  offset?: { level: number; error: number };
  /** The standard deviation of the smoothing that has correlated the noise, and so has widened the line too. */
  smoothingPixels?: number;
  notes: string[];
}

/** Of the pixels, at each end. In a window of ±1 Å they lie beyond 0.6 Å, which is 65 km/s. */
const WING_SHARE = 0.2;
/** In standard deviations of the noise. The halo of a real limb is about one. */
const MOST_STRAY_LIGHT = 5;
/** Of a height's wings. Chance gives 0.15%. */
const MOST_LIT_SHARE = 0.03;
/** A cubic interpolation correlates pixels up to three apart, and a boxcar of five up to four. */
const MAX_LAG = 4;
/** In standard errors: to overrule the file, which chance does once in 16,000 times, and to call two wings unlike. */
const SIGNIFICANT = 4;
const ALIKE = 3;
/** A correlation, or a change of the variance, below this is less than a forest's own scatter gives the summaries. */
const NEGLIGIBLE = 0.03;
/** Level 2 data have neighbours that correlate at up to 0.2, and the line-spread function was measured in such data. */
const LEVEL_2_CORRELATION = 0.25;
/** Binomial differences of this order leave almost nothing of a line that has passed the line-spread function. */
const HIGHEST_ORDER = 10;
/** Each pass weighs the cells by the variances that the last one fitted. */
const WEIGHTING_PASSES = 5;
/** With less read noise than this many photons, the wings hold too little noise to show a smoothing. */
const TELLING_PHOTONS = 5;

/** Some pixels at one height. */
interface Block {
  /** [profile][pixel], less the mean profile. */
  residuals: Float64Array[];
  level: number;
  variance: number;
  samples: number;
  /** Then fainter spicules hide among the profiles that were kept. */
  oftenLit: boolean;
}

/** The residuals are scaled up for the mean that was taken out. */
function splitMean(profiles: Float64Array[]): { centre: Float64Array; residuals: Float64Array[] } {
  const centre = meanRow(profiles);
  const correction = Math.sqrt(profiles.length / (profiles.length - 1));
  return {
    centre,
    residuals: profiles.map((profile) => subtract(profile, centre).map((value) => value * correction)),
  };
}

function autocovariance(rows: Float64Array[], lag: number): number {
  return mean(rows.map((row) => dot(row.subarray(lag), row) / (row.length - lag)));
}

/** The variance of a row that noise alone passes once in 700, from Wilson and Hilferty's cube root of χ². */
function mostVariance(rows: Float64Array[]): number {
  const variance = autocovariance(rows, 0);
  const lags = range(Math.min(MAX_LAG, rows[0].length - 1), 1);
  const sharing = 1 + 2 * sum(lags.map((lag) => (autocovariance(rows, lag) / variance || 0) ** 2));
  const spread = Math.sqrt((2 * sharing) / (9 * rows[0].length));
  const typical = median(rows.map((row) => autocovariance([row], 0)));
  return typical * (1 + (ALIKE * spread) / (1 - spread ** 2)) ** 3;
}

/** Both far wings at one height, but for those that a fast spicule lights. Noise is alike in every profile. */
function wingsOf(profiles: Float64Array[]): Block {
  const reach = Math.max(4, Math.round(profiles[0].length * WING_SHARE));
  // Whatever smoothed the noise treated the outermost pixels differently.
  const margin = Math.floor(reach / 8);
  const pixels = reach - margin;
  const sides = [margin, profiles[0].length - reach].map((first) =>
    profiles.map((profile) => profile.subarray(first, first + pixels)),
  );
  const scatters = sides.map((side) => splitMean(side).residuals);
  const limit = mostVariance(scatters.flat());
  const wings = sides
    .map((side, s) => side.filter((_, row) => autocovariance([scatters[s][row]], 0) <= limit))
    .filter((side) => side.length > 1)
    .map(splitMean);
  const residuals = wings.flatMap((wing) => wing.residuals);
  return {
    residuals,
    level: mean(wings.map(({ centre }) => mean(centre))),
    variance: autocovariance(residuals, 0),
    samples: pixels * residuals.length,
    oftenLit: residuals.length < (1 - MOST_LIT_SHARE) * 2 * profiles.length - 2,
  };
}

/**
 * The far wings that hold only noise: those of the top height, and of each one below until one is brighter or more
 * variable. Signal would differ between heights, so the top height alone proves nothing.
 */
function emptyBlocks({ series }: Observation): Block[] {
  const [top, ...lower] = series.map(({ profiles }) => wingsOf(profiles)).reverse();
  const sd = Math.sqrt(top.variance);
  const sharing = 1 + 2 * Math.max(0, autocovariance(top.residuals, 1) / top.variance || 0);
  const lit = lower.findIndex((block) => {
    const margin = ALIKE * Math.sqrt(sharing / block.samples + sharing / top.samples);
    return (
      block.oftenLit ||
      block.variance > top.variance * (1 + Math.SQRT2 * margin) ||
      block.level > top.level + sd * margin
    );
  });
  // An opaque forest is level too, but bright.
  if (lit === 0 || top.oftenLit || top.level > MOST_STRAY_LIGHT * sd) return [];
  const empty = [top, ...(lit < 0 ? lower : lower.slice(0, lit))];
  // Noise has no memory across half a wing; a smooth, faint line has.
  const rows = empty.flatMap(({ residuals }) => residuals);
  const lag = Math.ceil(rows[0].length / 2);
  return autocovariance(rows, lag) <= SIGNIFICANT * top.variance * Math.sqrt(sharing / (rows.length * lag))
    ? empty
    : [];
}

/**
 * The line-spread function leaves almost no signal at the finest scale. So the variance of high-order differences,
 * against intensity, has the slope `gain` and the intercept `floor`², both reduced alike by any smoothing.
 */
function finestScaleNoise({ series, wavelengthsA }: Observation): { slope: number; intercept: number } {
  const order = Math.min(HIGHEST_ORDER, 2 * Math.floor(wavelengthsA.length / 6));
  const weights = range(order).reduce((row) => [...row, 0].map((value, k) => value - (row[k - 1] ?? 0)), [1]);
  const shares = weights.map((weight) => weight ** 2 / dot(weights, weights));
  const cells = series.flatMap(({ profiles }) => {
    const { centre, residuals } = splitMean(profiles);
    return range(centre.length - order).map((first) => ({
      level: dot(shares, centre.subarray(first)),
      variance: mean(residuals.map((row) => dot(weights, row.subarray(first)) ** 2)) / dot(weights, weights),
    }));
  });
  const [levels, variances] = [cells.map(({ level }) => level), cells.map(({ variance }) => variance)];
  // No cell may weigh as if it were free of noise.
  const least = 1e-3 * mean(variances) + 1e-30;
  let [slope, intercept] = [0, mean(variances)];
  for (let pass = 0; pass < WEIGHTING_PASSES; pass++) {
    const trust = levels.map((level) => Math.max(least, intercept + slope * level) ** -2);
    slope = Math.max(
      0,
      regressionSlopes(
        levels.map((level) => [level]),
        variances.map((variance) => [variance]),
        trust,
      )[0][0],
    );
    intercept = Math.max(0, mean(variances, trust) - slope * mean(levels, trust));
  }
  return { slope, intercept };
}

function whiteLevel(observation: Observation): NoiseLevel {
  const { slope, intercept } = finestScaleNoise(observation);
  return { gain: slope, floor: Math.sqrt(intercept) };
}

function gainFromData(observation: Observation, wingVariance: number, wingLevel: number): number {
  const { slope, intercept } = finestScaleNoise(observation);
  const finest = intercept + slope * wingLevel;
  // Where the wings are nearly free of noise, they cannot tell how much it was smoothed.
  return finest > (TELLING_PHOTONS * slope) ** 2 ? (slope * wingVariance) / finest : slope;
}

/** A filter's variance is half that of its autocorrelation, which the noise shows. Lags lost in their error count as 0. */
function smoothingOf(correlations: number[], error: number): number {
  const end = correlations.findIndex((rho, lag) => lag > 1 && rho < SIGNIFICANT * error);
  const seen = correlations.slice(0, end < 0 ? undefined : end);
  return Math.sqrt(sum(seen.map((rho, lag) => lag ** 2 * rho)) / (2 * sum(seen) - 1));
}

const brief = (value: number): string => String(Number(value.toPrecision(3)));

/** The file's own `gain` and `floor` stand, unless the empty wings contradict them. */
export function measureNoise(observation: Observation): MeasuredNoise {
  const { noise: stated } = observation;
  const blocks = emptyBlocks(observation);
  const estimated = (level: NoiseLevel): string =>
    `The file gives no noise level, so it was estimated: gain ${brief(level.gain)}, floor ${brief(level.floor)}.`;
  if (blocks.length === 0) {
    const level = stated ?? whiteLevel(observation);
    const assumed =
      'No part of the spectra is empty, so the noise is taken as independent between pixels, with no stray light.';
    return { ...level, taps: [1], notes: stated ? [assumed] : [estimated(level), assumed] };
  }
  const rows = blocks.flatMap(({ residuals }) => residuals);
  const sizes = blocks.map(({ samples }) => samples);
  const error = 1 / Math.sqrt(sum(sizes));
  const variance = autocovariance(rows, 0);
  const correlations = range(Math.min(MAX_LAG + 1, rows[0].length - 1)).map(
    (lag) => autocovariance(rows, lag) / variance,
  );
  // Faint spicules in the wings raise both, and make the profiles differ by more than noise would.
  const [varianceError, correlationError] = [Math.SQRT2 * error, error].map((ofNoise, lag) =>
    Math.max(ofNoise, standardError(rows.map((row) => autocovariance([row], lag))) / variance),
  );
  const correlated = Math.abs(correlations[1]) > Math.max(NEGLIGIBLE, SIGNIFICANT * correlationError);
  const smoothingPixels =
    correlated && correlations[1] > LEVEL_2_CORRELATION ? smoothingOf(correlations, correlationError) : 0;
  const notes = correlated
    ? [
        `The noise of neighbouring pixels is correlated by ${correlations[1].toFixed(2)}. The simulations get the same${smoothingPixels > 0 ? `, and the smoothing of the line by ${smoothingPixels.toFixed(2)} pixels that goes with it` : ''}.`,
      ]
    : [];

  const wingLevel = mean(
    blocks.map((block) => block.level),
    sizes,
  );
  // Simulations give stray light its own photon noise.
  const floorFor = (gain: number): number => Math.sqrt(Math.max(0, variance - gain * Math.max(0, wingLevel)));
  let level = stated;
  if (!level) {
    const gain = gainFromData(observation, variance, wingLevel);
    level = { gain, floor: floorFor(gain) };
    notes.push(estimated(level));
  } else if (
    variance > 0 &&
    Math.abs(floorFor(level.gain) ** 2 - level.floor ** 2) >
      Math.max(NEGLIGIBLE, SIGNIFICANT * varianceError) * variance
  ) {
    // Resampling lowers the variance of photon and read noise alike. Added noise raises only the floor.
    const gain = level.gain * Math.min(1, variance / level.floor ** 2);
    notes.push(
      `The empty wings show a noise floor of ${brief(floorFor(gain))}, not ${brief(level.floor)}. The simulations follow the wings.`,
    );
    level = { gain, floor: floorFor(gain) };
  }
  const taps = correlated ? smoothingTaps(correlations) : [1];
  const offset = { level: wingLevel, error: Math.sqrt(variance) * error * Math.abs(sum(taps)) };
  return {
    ...level,
    taps,
    notes,
    ...(smoothingPixels > 0 && { smoothingPixels }),
    ...(Math.abs(offset.level) > SIGNIFICANT * offset.error && { offset }),
  };
}

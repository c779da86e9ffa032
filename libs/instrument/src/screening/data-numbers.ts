// Programs that rewrite a raster change its numbers and leave its header. The numbers themselves show it.
import { InputError } from '@spicule/messages';
import {
  extent,
  mean,
  median,
  nanMedian,
  quantiles,
  range,
  robustScatter,
  spreadEvenly,
} from '@spicule/numerics';
import { groundBinning, intensityPerDn, noiseDn, READ_NOISE_DN, readNoiseDn } from '../detector/calibration';
import { type Exposure, readDn } from '../exposure';
import { rowsBetween } from '../limb/slit';
import type { Columns } from './columns';

const SAMPLE_EXPOSURES = 3;
/** As far as the header's pointing may be wrong. */
const REACH_ARCSEC = 30;
/** The archive's DN are whole multiples of this. */
const STEP_DN = 0.25;
/** Measured over expected noise. Resampling can take off a third, and binning on the ground multiplies it. */
const NOISE_RATIO = { least: 0.55, most: 8 };
/** A simulation may be free of noise, if its line is as bright as the limb's, in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. */
const NOISE_FREE = { noiseDn: 0.01, intensity: 5e4 };
/** Of 200 normal values, the lowest lies 2.7 σ below their median, which is 1.7 times as far as the 95% quantile is above. */
const CLIPPING = { fewestValues: 200, leastReachDown: 0.9 };
export const AS_SERVED = 'Give the file as the IRIS archive serves it';

/** The archive's DN are whole quarters. These are not, but become so when multiplied by the exposure time. */
function isPerSecond(frame: Float64Array[], durationS: number): boolean {
  const values = spreadEvenly(frame, 20).flatMap((dn) => [...dn].filter((value) => Math.abs(value) > 0.01));
  const shareOfQuarters = (factor: number): number =>
    mean(values.map((value) => Number(Math.abs(Math.sin((Math.PI * factor * value) / STEP_DN)) < 0.02)));
  return new Set(values).size > 10 && shareOfQuarters(1) < 0.8 && shareOfQuarters(durationS) > 0.95;
}

/** Noise that reaches up from the darkness but not down has lost its low values, however they were replaced. */
function isClipped(darkDn: number[]): boolean {
  if (darkDn.length < CLIPPING.fewestValues) return false;
  const [level, high] = quantiles(spreadEvenly(darkDn, 2000), [0.5, 0.95]);
  const [lowest] = extent(darkDn);
  // A jet in the wings reaches further up than any noise.
  const reachUp = Math.min(high - level, 2 * READ_NOISE_DN);
  return (
    level < READ_NOISE_DN &&
    high - level > READ_NOISE_DN &&
    level - lowest < CLIPPING.leastReachDown * reachUp
  );
}

/** The faintest rows' wings. Their noise comes from differences along both axes, past the nearest, correlated, neighbours. */
function darkness(
  frame: Float64Array[],
  { wings }: Columns,
): { noiseDn: number; levelDn: number; clipped: boolean } {
  const levels = frame.map((dn) => nanMedian(wings.map((i) => dn[i])));
  const rows = range(frame.length - 2).filter((row) => Number.isFinite(levels[row] + levels[row + 2]));
  const faintest = rows.sort((a, b) => levels[a] - levels[b]).slice(0, Math.ceil(rows.length / 4));
  const differences = faintest.flatMap((row) =>
    wings.map((i) => frame[row][i - 1] - frame[row][i + 1] - frame[row + 2][i - 1] + frame[row + 2][i + 1]),
  );
  return {
    noiseDn: differences.length < 50 ? NaN : robustScatter(differences) / 2,
    levelDn: median(faintest.map((row) => levels[row])),
    clipped: isClipped(faintest.flatMap((row) => wings.map((i) => frame[row][i])).filter(Number.isFinite)),
  };
}

function notDn({ raster }: Exposure, evidence: string): InputError {
  return new InputError(
    `${raster.name} does not hold DN, though its header says so: ${evidence}.`,
    `${AS_SERVED}, before any division by the exposure time, calibration or smoothing.`,
  );
}

/**
 * A sum of n pixels has n times the read variance of one, a pick of one has that of one, and a mean has less.
 * Only a sum can be calibrated, so the variance must be nearer to a sum's than to half of it.
 */
function checkIsSum({ raster }: Exposure, noiseOverSum: number): void {
  const pixels = groundBinning(raster);
  if (pixels === 1 || (pixels > 1 && noiseOverSum ** 2 > Math.SQRT1_2)) return;
  throw new InputError(
    `${raster.name} was averaged, thinned or resampled after the download: its pixels are ${Number(pixels.toPrecision(2))} times as large as the camera's binning makes them, and its noise is not that of their sum.`,
    `${AS_SERVED}, or bin it by adding pixels up.`,
  );
}

/** Refuses a file whose values are not the detector's data numbers. @param exposures of one file */
export function checkDataNumbers(exposures: Exposure[], columns: Columns): void {
  const [first] = exposures;
  const nearLimb = exposures.flatMap((exposure) => {
    const rows = rowsBetween(exposure, -REACH_ARCSEC, REACH_ARCSEC);
    return rows ? [{ exposure, rows }] : [];
  });
  const samples = spreadEvenly(nearLimb, SAMPLE_EXPOSURES).map(({ exposure, rows }) => {
    const frame = readDn(exposure, rows, columns.all);
    const peakDn = Math.max(...frame.map((dn) => mean(columns.core.map((i) => dn[i])) || 0));
    const perSecond = isPerSecond(frame, exposure.durationS);
    return { ...darkness(frame, columns), peak: peakDn * intensityPerDn(exposure), perSecond };
  });
  if (samples.length === 0) return;
  if (samples.filter(({ clipped }) => clipped).length > samples.length / 2) {
    throw new InputError(
      `${first.raster.name} has lost its negative values: the noise of its dark sky reaches up, but not down. That brightens every faint spectrum.`,
      `${AS_SERVED}. Small negative values are ordinary noise, and must stay.`,
    );
  }
  const measuredDn = nanMedian(samples.map((sample) => sample.noiseDn));
  const readDnOfSum = readNoiseDn(first.raster);
  const ratio = nanMedian(samples.map((sample) => sample.noiseDn / noiseDn(sample.levelDn, readDnOfSum)));
  if (measuredDn < NOISE_FREE.noiseDn && samples.some(({ peak }) => peak > NOISE_FREE.intensity)) return;
  checkIsSum(first, ratio);
  if (ratio < NOISE_RATIO.least || ratio > NOISE_RATIO.most) {
    const side = ratio < 1 ? 'below' : 'above';
    throw notDn(
      first,
      `its noise of ${Number(measuredDn.toPrecision(2))} is far ${side} the read noise of ${READ_NOISE_DN} DN, as in data ${ratio < 1 ? 'per second' : 'that are calibrated'}`,
    );
  }
  if (samples.some(({ perSecond }) => perSecond))
    throw notDn(first, 'its values are DN divided by the exposure time');
}

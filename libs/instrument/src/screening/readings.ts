import { clamp, robustScatter } from '@spicule/numerics';
import { intensityPerDn, noiseDn, READ_NOISE_DN } from '../detector/calibration';
import { type Exposure, readDn } from '../exposure';
import { headerHeight, rowsBetween } from '../limb/slit';
import type { Columns } from './columns';

/** On each side of the header's limb. The light is averaged over steps of 1″ in height. */
const REACH_ARCSEC = 14;
export const STEPS = 2 * REACH_ARCSEC;
const SIGNIFICANCE = 6;
/** The line-spread function leaves at least half of a pixel's light in one of its neighbours. */
const SHARPEST = 2.5;
/** Above both neighbours. Few pixels of noise pass this, which spares the rest of the test. */
const LEAST_STEP_DN = 3 * READ_NOISE_DN;

/** What one exposure shows near the limb. */
export interface Reading {
  exposure: Exposure;
  /** Mean intensities by ascending height, without particle hits. NaN where the slit does not reach. */
  core: Float32Array;
  wings: Float32Array;
  /** Particle tracks in the wings, and the pixels that were searched for them. */
  tracks: number;
  pixels: number;
}

/** Brighter than the rows two away, and sharper in wavelength than light can be. */
function isHit(frame: Float64Array[], row: number, i: number, columns: number[]): boolean {
  const dn = frame[row];
  const beside = Math.max(dn[i - 1], dn[i + 1]);
  const background = Math.min(frame[row - 2]?.[i] ?? Infinity, frame[row + 2]?.[i] ?? Infinity);
  const level = Math.max(0, background);
  const excess = dn[i] - level;
  if (!(
    excess > SIGNIFICANCE * noiseDn(level, READ_NOISE_DN) + 0.2 * level &&
    excess > SHARPEST * (beside - level)
  ))
    return false;
  // A row can be noisier than the detector makes it, in a flare or after binning.
  return (
    excess > (SIGNIFICANCE * robustScatter(columns.map((column) => dn[column] - dn[column + 1]))) / Math.SQRT2
  );
}

/** @param hitsOf gets the hits of each row in turn */
function meanByHeight(
  frame: Float64Array[],
  steps: number[],
  columns: number[],
  hitsOf?: (hits: number[], searched: number) => void,
): Float32Array {
  const [sums, counts] = [new Float32Array(STEPS), new Float32Array(STEPS)];
  frame.forEach((dn, row) => {
    const hits: number[] = [];
    let sum = 0;
    let count = 0;
    for (let k = 0; k < columns.length; k++) {
      const i = columns[k];
      const value = dn[i];
      const standsOut = value - dn[i - 1] > LEAST_STEP_DN && value - dn[i + 1] > LEAST_STEP_DN;
      if (standsOut && isHit(frame, row, i, columns)) hits.push(i);
      else if (!Number.isNaN(value)) {
        sum += value;
        count++;
      }
    }
    sums[steps[row]] += sum;
    counts[steps[row]] += count;
    hitsOf?.(hits, count + hits.length);
  });
  return sums.map((sum, step) => sum / counts[step]);
}

export function takeReading(exposure: Exposure, columns: Columns): Reading {
  const rows = rowsBetween(exposure, -REACH_ARCSEC, REACH_ARCSEC) ?? { first: 0, count: 0 };
  const frame = readDn(exposure, rows, columns.all);
  const steps = frame.map((_, row) =>
    clamp(Math.floor(headerHeight(exposure, rows.first + row) + REACH_ARCSEC), 0, STEPS - 1),
  );
  let [tracks, pixels] = [0, 0];
  let earlier: number[] = [];
  const wings = meanByHeight(frame, steps, columns.wings, (hits, searched) => {
    tracks += hits.filter((i) => !earlier.some((other) => Math.abs(other - i) <= 1)).length;
    pixels += searched;
    earlier = hits;
  });
  const core = meanByHeight(frame, steps, columns.core);
  const perDn = intensityPerDn(exposure);
  return {
    exposure,
    core: core.map((dn) => dn * perDn),
    wings: wings.map((dn) => dn * perDn),
    tracks,
    pixels,
  };
}

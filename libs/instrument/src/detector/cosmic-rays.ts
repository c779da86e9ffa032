import { median, nanMedian } from '@spicule/numerics';
import { noiseDn, SATURATED_DN } from './calibration';

/** One row of the detector with those around it, in DN. */
export interface Patch {
  row: Float64Array;
  /** Two on each side, less those off the slit or under a fiducial mark. */
  around: Float64Array[];
  spectralBinning: number;
  intensityPerDn: number;
  readNoiseDn: number;
}

const SIGNIFICANCE = 6;
/**
 * Light passes the spectrograph's line-spread function, of σ = 0.85 pixels, and a particle does not. So no
 * pixel of a real line exceeds the geometric mean of its neighbours by more than exp(1/2σ²): 2 unbinned, and
 * 8 binned by two. These add a margin. With coarser pixels, a real line can fill just one.
 */
const SHARPEST: Record<number, number | undefined> = { 1: 2.6, 2: 10 };
/** In erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹, more than one thin spicule adds to a line of any width, or to one binned pixel. */
const BRIGHTEST_SPICULE = { line: 4e5, binnedPixel: 1.5e5 };

/** What the rows around have. Where they have nothing, the row is judged against darkness. */
function backgroundOf({ row, around }: Patch): Float64Array {
  return row.map((_, i) => nanMedian(around.map((other) => other[i])) || 0);
}

function isSpike(patch: Patch, background: Float64Array, i: number): boolean {
  const { row, around, spectralBinning, readNoiseDn } = patch;
  const excess = row[i] - background[i];
  if (!(excess > SIGNIFICANCE * noiseDn(background[i], readNoiseDn) + 0.2 * background[i])) return false;
  // A side without a value, or beyond the spectrum, says nothing: the other stands in for it.
  const sides = [i - 1, i + 1].filter((side) => Number.isFinite(row[side]));
  const [left, right = left] = sides.map(
    (side) =>
      Math.abs(row[side] - background[side]) +
      3 * noiseDn(row[side], readNoiseDn) +
      0.1 * Math.abs(background[side]),
  );
  if (excess > (SHARPEST[spectralBinning] ?? Infinity) * Math.sqrt(left * right)) return true;
  // The telescope spreads light along the slit, too. What stays in a row or two is judged by its brightness.
  const sharing = around.filter((other) => other[i] - background[i] > excess / 4).length;
  const intensity = excess * patch.intensityPerDn;
  if (sharing <= 1 && intensity > BRIGHTEST_SPICULE.line + background[i] * patch.intensityPerDn) return true;
  const alone = sharing === 0 && excess > 4 * Math.max(left, right);
  return spectralBinning > 1 && alone && intensity > BRIGHTEST_SPICULE.binnedPixel;
}

/** The background, moved to meet the pixels on either side. */
function mendedValue(row: Float64Array, background: Float64Array, i: number): number {
  const offsets = [i - 1, i + 1].map((side) => row[side] - background[side]).filter(Number.isFinite);
  return background[i] + (offsets.length > 0 ? median(offsets) : 0);
}

export type Cleaned = { dn: Float64Array; spikes: number; filled: number } | { fault: string };

/** Mends cosmic-ray hits and stray missing pixels. A row with more than a few of them is given up. */
export function cleanRow(patch: Patch): Cleaned {
  const dn = patch.row.slice();
  const filled = dn.filter(Number.isNaN).length;
  if (filled > dn.length / 30) return { fault: 'fill values' };
  const background = backgroundOf(patch);
  let spikes = 0;
  // A track loses its ends first, which lays bare its middle.
  for (
    let hits;
    (hits = [...dn.keys()].filter((i) => isSpike({ ...patch, row: dn }, background, i))).length;
  ) {
    spikes += hits.length;
    if (spikes > 2 + dn.length / 12)
      return { fault: patch.row.includes(SATURATED_DN) ? 'saturation' : 'cosmic rays' };
    for (const i of hits) dn[i] = background[i];
  }
  if (dn.includes(SATURATED_DN)) return { fault: 'saturation' };
  const sound = dn.map((value, i) => (value === patch.row[i] ? value : NaN));
  return {
    dn: sound.map((value, i) => (Number.isNaN(value) ? mendedValue(sound, background, i) : value)),
    spikes,
    filled,
  };
}

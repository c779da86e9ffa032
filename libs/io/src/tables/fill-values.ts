import type { NoiseLevel } from '@spicule/instrument';
import { nanMedian, range, robustScatter, spreadEvenly } from '@spicule/numerics';
import { LEAST_NOISE } from './intensity-unit';

/** In units of the noise. IRIS's fill of −200 DN lies 167 times its read noise below zero. */
const DEEPEST_NOISE = 50;
const SHORTEST_FLAT_RUN = 8;
/** A value is a fill if it comes this many times as often as any of so many values to each side of it. */
const REPEATED = { factor: 5, neighbours: 5 };
/** In units of the noise. A pixel of exactly 0 or −9999 that lies so far below its neighbours is a fill. */
const BRIGHT = 8;

function longestFlatRun(profile: Float64Array): number {
  let [longest, run] = [1, 1];
  for (let i = 1; i < profile.length; i++) {
    run = profile[i] === profile[i - 1] ? run + 1 : 1;
    longest = Math.max(longest, run);
  }
  return longest;
}

function pixelScatter(profile: Float64Array): number {
  const bends = range(profile.length - 2).map((i) => profile[i] - 2 * profile[i + 1] + profile[i + 2]);
  return robustScatter(bends) / Math.sqrt(6);
}

const isFlat = (profile: Float64Array): boolean => longestFlatRun(profile) === profile.length;

const isNines = (value: number): boolean => value <= -9999 && /^-9+$/.test(String(value));

function sampleOf(profiles: Float64Array[]): Float64Array[] {
  return spreadEvenly(profiles, 500).filter((profile) => !isFlat(profile));
}

/** Noise does not reach below this intensity. */
export function lowestMeasurement(profiles: Float64Array[], stated?: NoiseLevel): number {
  const scatter = nanMedian(sampleOf(profiles).map(pixelScatter)) || 0;
  return -DEEPEST_NOISE * Math.max(LEAST_NOISE, stated?.floor ?? 0, scatter);
}

/**
 * Values that stand for a masked pixel, such as −9999. Whole DN repeat within a column, but noise gives no value to far
 * more columns than it gives the values next to it. Only 0 DN is the same under every calibration.
 */
function sentinels(profiles: Float64Array[]): Set<number> {
  const sample = spreadEvenly(profiles, 500);
  const columnsWith = new Map<number, number>();
  for (const pixel of range(sample[0].length)) {
    for (const value of new Set(sample.map((profile) => profile[pixel])))
      columnsWith.set(value, (columnsWith.get(value) ?? 0) + 1);
  }
  const values = [...columnsWith.keys()].sort((a, b) => a - b);
  const countAt = (i: number): number => columnsWith.get(values[i]) ?? 0;
  const hasDecimals = values.filter(Number.isInteger).length < values.length / 2;
  const isRepeated = (i: number): boolean => {
    if (values[i] === 0 || countAt(i) <= REPEATED.factor) return false;
    const around = range(2 * REPEATED.neighbours + 1, i - REPEATED.neighbours).filter((other) => other !== i);
    return countAt(i) > REPEATED.factor * Math.max(...around.map(countAt)) + 1;
  };
  // Noise gives about every second table one −9999.0.
  const isUsual = (value: number): boolean =>
    sample.filter((profile) => profile.includes(value)).length > REPEATED.factor;
  return new Set(
    values.filter((value, i) => isRepeated(i) || (hasDecimals && isNines(value) && isUsual(value))),
  );
}

/**
 * Returns the test of whether a profile holds fill values that were calibrated as if they were light: they
 * lie far below zero, or are the same in many pixels, as nothing measured is.
 */
export function fillTest(profiles: Float64Array[], stated?: NoiseLevel): (profile: Float64Array) => boolean {
  const [sample, lowest] = [sampleOf(profiles), lowestMeasurement(profiles, stated)];
  // Spectra without noise, or cut off at zero, may truly be flat where there is no light.
  const noisy =
    sample.filter((profile) => profile.some((value) => value < -LEAST_NOISE)).length > sample.length / 2;
  const marks = noisy ? sentinels(profiles) : new Set();
  const bright = (-lowest * BRIGHT) / DEEPEST_NOISE;
  const isHole = (profile: Float64Array, i: number): boolean => {
    const [value, before = value, after = value] = [profile[i], profile[i - 1], profile[i + 1]];
    if (value === 0) return noisy && Math.min(before, after) > bright;
    return isNines(value) && Math.max(before, after) - value > bright;
  };
  return (profile) => {
    if (profile.some((value, i) => value < lowest || marks.has(value) || isHole(profile, i))) return true;
    if (noisy) return longestFlatRun(profile) >= Math.max(SHORTEST_FLAT_RUN, profile.length / 4);
    return sample.length > 0 && isFlat(profile) && profile[0] !== 0;
  };
}

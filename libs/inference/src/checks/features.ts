// What a physicist would measure on single profiles.
import type { Noise } from '@spicule/forward-tensor';
import { pixelsByLine } from '@spicule/model';
import { dot, mean, meanRow, range, standardDeviation, type Vector } from '@spicule/numerics';
import { FEATURE_NAMES, type FeatureName } from '../run-result';

export const QUANTILE_LEVELS = range(19).map((k) => (k + 1) / 20);
/** A feature's mean, its standard deviation and its quantiles. */
export const FEATURE_SIZE = 2 + QUANTILE_LEVELS.length;

const SMOOTHING = [1, 4, 6, 4, 1].map((weight) => weight / 16);
const GAIN_OF_SMOOTHING = Math.sqrt(dot(SMOOTHING, SMOOTHING));
/** In standard deviations of the smoothed noise. */
const DETECTION = 2;
const PROMINENCE = 5;

function smooth(profile: Vector): number[] {
  const [a, b, c] = SMOOTHING;
  const last = profile.length - 1;
  const smoothed = new Array<number>(profile.length);
  // The pixels at either end stand for those beyond.
  for (let p = 0; p <= last; p++) {
    const far = profile[Math.max(0, p - 2)] + profile[Math.min(last, p + 2)];
    const near = profile[Math.max(0, p - 1)] + profile[Math.min(last, p + 1)];
    smoothed[p] = a * far + b * near + c * profile[p];
  }
  return smoothed;
}

const noiseAt = (intensity: number, { gain, floor }: Noise): number =>
  GAIN_OF_SMOOTHING * Math.sqrt(floor * floor + gain * (gain + intensity));

/** The peaks that rise and fall again by more than the noise allows, and the deepest dip between two of them. */
function findPeaks(smoothed: number[], noise: Noise): { peaks: number; reversal: number } {
  let [peaks, reversal, rising] = [0, 0, false];
  let [top, dip, highestBefore] = [0, 0, 0];
  for (let p = 0; p <= smoothed.length; p++) {
    // Beyond the window the profile counts as dark.
    const value = p < smoothed.length ? Math.max(0, smoothed[p]) : 0;
    if (!rising) {
      dip = Math.min(dip, value);
      if (value - dip > PROMINENCE * noiseAt(value, noise)) {
        rising = true;
        top = value;
      }
    } else if (value > top) top = value;
    else if (top - value > PROMINENCE * noiseAt(top, noise)) {
      if (peaks++ > 0) reversal = Math.max(reversal, 1 - dip / Math.min(top, highestBefore));
      [rising, dip, highestBefore] = [false, value, Math.max(top, highestBefore)];
    }
  }
  return { peaks, reversal };
}

/** Width and centroid are moments of the part above the noise, in Å. They are 0 where there is none. */
export function profileFeatures(
  profile: Vector,
  offsetsA: number[],
  noise: Noise,
): Record<FeatureName, number> {
  const smoothed = smooth(profile);
  const threshold = DETECTION * noiseAt(0, noise);
  let [whole, total, first, second] = [0, 0, 0, 0];
  for (let p = 0; p < smoothed.length; p++) {
    const weight = Math.max(0, smoothed[p] - threshold);
    whole += profile[p];
    total += weight;
    first += weight * offsetsA[p];
    second += weight * offsetsA[p] * offsetsA[p];
  }
  const centroid = total > 0 ? first / total : 0;
  const pitchA = (offsetsA[offsetsA.length - 1] - offsetsA[0]) / (offsetsA.length - 1);
  const width = total > 0 ? Math.sqrt(Math.max(0, second / total - centroid ** 2)) : 0;
  const { peaks, reversal } = findPeaks(smoothed, noise);
  return { intensity: whole * pitchA, width, centroid, peaks, reversal };
}

/** Per height: FEATURE_SIZE numbers for each feature of the first line, then the mean profile of all the lines. */
export function describeProfiles(
  heights: (Float32Array | Float64Array)[][],
  wavelengthsA: number[],
  noise: Noise,
): Float32Array {
  const [{ line, pixels }] = pixelsByLine(wavelengthsA);
  const offsetsA = pixels.map((pixel) => wavelengthsA[pixel] - line.restA);
  return Float32Array.from(
    heights.flatMap((profiles) => {
      const features = profiles.map((profile) =>
        profileFeatures(profile.subarray(0, pixels.length), offsetsA, noise),
      );
      const described = FEATURE_NAMES.flatMap((name) => {
        const values = new Float64Array(features.map((ofProfile) => ofProfile[name])).sort();
        return [
          mean(values),
          standardDeviation(values),
          ...QUANTILE_LEVELS.map((level) => values[Math.floor(level * values.length)]),
        ];
      });
      return [...described, ...meanRow(profiles)];
    }),
  );
}

/** Of one simulation: what `describeProfiles` gives, and then the first profile at each height. */
export const describeReplicate: typeof describeProfiles = (heights, wavelengthsA, noise) =>
  Float32Array.from([
    ...describeProfiles(heights, wavelengthsA, noise),
    ...heights.flatMap(([first]) => [...first]),
  ]);

/** Parts what `describeReplicate` gave. The single profiles are [height][pixel], in whole units of intensity. */
export function splitReplicate(
  replicate: Float32Array,
  { heights, pixels }: { heights: number; pixels: number },
): { described: Float32Array; singles: number[][] } {
  const end = replicate.length - heights * pixels;
  const singles = range(heights).map((h) =>
    Array.from(replicate.subarray(end + h * pixels, end + (h + 1) * pixels), Math.round),
  );
  return { described: replicate.subarray(0, end), singles };
}

/** The mean profiles in what `describeProfiles` gave, to whole units of intensity: [height][pixel] */
export function meanProfilesIn(described: Float32Array, heights: number): number[][] {
  const size = described.length / heights;
  return range(heights).map((h) =>
    Array.from(
      described.subarray(h * size + FEATURE_NAMES.length * FEATURE_SIZE, (h + 1) * size),
      Math.round,
    ),
  );
}

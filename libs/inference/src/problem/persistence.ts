// Exposures are seconds apart and spicules live for minutes, so many profiles show the same forest.
import type { Noise } from '@spicule/forward-tensor';
import type { HeightSeries, NoiseLevel, Observation } from '@spicule/instrument';
import { dot, mean, meanRow, range, standardError, subtract, sum } from '@spicule/numerics';
import { NEAR_PLACES, nearPairs, type Pairs } from './neighbours';

/** In standard errors. */
const SIGNIFICANT = 4;
/** Less than this widens no interval by more than a tenth. */
const LEAST_REPEATS = 1.2;
/** Pixels that are averaged. A faint or a saturated forest varies by less than the noise of one pixel. */
const BINNINGS = [1, 4, 16, 64];
/** Of all pairs. The mean that was taken out hides what the profiles of a wider window share. */
const WIDEST_WINDOW = 0.55;
/** Fewer forests than this do not show how long they last, since most of what they share goes with their mean. */
const FEWEST_TO_MEASURE = 8;
/** Nor do forests that nowhere cause this share of the variance. Yet in the mean of many exposures they outweigh the noise. */
const CLEAR_SHARE = 0.5;
/** What such observations are given instead. It is a usual life of a spicule. */
export const USUAL_LIFETIME_S = 150;
/** Simulations need two forests to vary at all, and this rounds to two. */
const FEWEST_FORESTS = 1.5;

/** One height's residuals in the pixels that vary by more than noise, each in units of its spread, and their summed signal variance. */
function signalOf(profiles: Float64Array[], { gain, floor }: NoiseLevel): Omit<Signal, 'pairs'> {
  const centre = meanRow(profiles);
  const residuals = profiles.map((profile) => subtract(profile, centre));
  const variances = meanRow(residuals.map((row) => row.map((value) => value * value)));
  const shares = variances.map((variance, p) => 1 - (floor ** 2 + gain * Math.max(0, centre[p])) / variance);
  const pixels = range(centre.length).filter(
    (p) => shares[p] > Math.min(CLEAR_SHARE, 3 * Math.sqrt(2 / profiles.length)),
  );
  return {
    rows: residuals.map((row) => Float64Array.from(pixels, (p) => row[p] / Math.sqrt(variances[p]))),
    power: sum(pixels.map((p) => shares[p])),
    isClear: shares.some((share) => share > CLEAR_SHARE),
  };
}

interface Signal {
  rows: Float64Array[];
  power: number;
  isClear: boolean;
  pairs: Pairs[];
}

/**
 * The products of the residuals in some pairs. A turn has as many pairs as there are profiles, so at one place and an
 * even cadence it is one lag. Heights share their forests, so they are summed before any scatter is taken.
 * `loss` is what taking out the mean would take from the sum, if the profiles were independent.
 */
function products(heights: Signal[], distance: number, turn: number): { sums: number[]; loss: number } {
  const sums: number[] = [];
  let loss = 0;
  for (const { rows, pairs: byDistance, power } of heights) {
    const count = rows.length;
    const chosen = byDistance[distance].subarray(turn * (count - 1), (turn + 1) * (count - 1));
    chosen.forEach(
      (pair, i) => (sums[i] = (sums[i] ?? 0) + dot(rows[Math.floor(pair / count)], rows[pair % count])),
    );
    loss += (power * chosen.length) / count;
  }
  return { sums, loss };
}

/**
 * How many profiles count as one: 1 + 2 Σ ρ / n, over the pairs that are near in place and time. At each distance they
 * are taken in order of time, until they no longer correlate. It is 1 if the signal shows no correlation.
 */
function repeatsOf(heights: Signal[]): number {
  const power = sum(heights.map((height) => height.power * height.rows.length));
  // Taking out the mean lowers each correlation by repeats / n, so the sum loses its share of all n² pairs.
  const shareOf = (loss: number): number => (2 * loss) / power;
  let [repeats, share] = [1, sum(heights.map((height) => height.power)) / power];
  for (let distance = 0; distance < NEAR_PLACES; distance++) {
    const { sums: nearest, loss } = products(heights, distance, 0);
    if (nearest.length < 2) continue;
    if (!(sum(nearest) + loss > SIGNIFICANT * standardError(nearest) * nearest.length)) break;
    for (let turn = 0; ; turn++) {
      const next = products(heights, distance, turn);
      if (!(sum(next.sums) > 0) || share + shareOf(next.loss) > WIDEST_WINDOW) break;
      repeats += (2 * sum(next.sums)) / power;
      share += shareOf(next.loss);
    }
  }
  return repeats === 1 ? 1 : repeats / (1 - share);
}

/** The same, if the profiles at one place correlate as exp(−Δt / lifetime). */
function usualRepeats({ timesS }: HeightSeries, [atOnePlace]: Pairs[]): number {
  if (!timesS) return 1;
  const count = timesS.length;
  const apartS = (pair: number): number => timesS[pair % count] - timesS[Math.floor(pair / count)];
  return 1 + (2 * sum(atOnePlace.map((pair) => Math.exp(-apartS(pair) / USUAL_LIFETIME_S)))) / count;
}

/** Pixels that do not fill a bin are left out at both ends. */
function binned(profile: Float64Array, size: number): Float64Array {
  const first = (profile.length % size) >> 1;
  return new Float64Array(Math.floor(profile.length / size)).map((_, bin) =>
    mean(profile.subarray(first + bin * size, first + (bin + 1) * size)),
  );
}

export function longestSeries({ series }: Observation): HeightSeries {
  return series.reduce((longest, next) => (next.profiles.length > longest.profiles.length ? next : longest));
}

/** How many profiles count as one forest, by the finest binning that shows it. At least 1. */
export function exposuresPerForest(observation: Observation, { gain, floor, taps }: Noise): number {
  const { series } = observation;
  const longest = longestSeries(observation);
  const count = longest.profiles.length;
  const ofLongest = nearPairs(longest);
  // Heights of the same exposures have the same neighbours.
  const pairs = series.map((each) =>
    each.profiles.length === count && `${each.timesS}` === `${longest.timesS}` ? ofLongest : nearPairs(each),
  );
  const [usual, most] = [usualRepeats(longest, ofLongest), count / FEWEST_FORESTS];
  let isClear = false;
  for (const size of BINNINGS) {
    // Of one pixel's noise variance. The taps correlate neighbours.
    const weights = range(size + taps.length).map((end) => sum(taps.slice(Math.max(0, end - size), end)));
    const share = dot(weights, weights) / size ** 2;
    const noise = { gain: share * gain, floor: Math.sqrt(share) * floor };
    const heights = series
      .map(({ profiles }, h) => ({
        ...signalOf(
          profiles.map((profile) => binned(profile, size)),
          noise,
        ),
        pairs: pairs[h],
      }))
      .filter(({ power }) => power > 0);
    const measured = heights.length > 0 ? repeatsOf(heights) : 1;
    isClear ||= heights.some((height) => height.isClear);
    if (measured >= LEAST_REPEATS)
      return Math.min(count / measured < FEWEST_TO_MEASURE ? Math.max(measured, usual) : measured, most);
  }
  return isClear || usual < LEAST_REPEATS ? 1 : Math.min(usual, most);
}

export function fewForests(counts: number[], exposuresPerForest: number): string {
  const profiles = Math.max(...counts);
  return `Spicules outlast many exposures, so the ${profiles} profiles at a height show only about ${Math.round(profiles / exposuresPerForest)} independent forests.`;
}

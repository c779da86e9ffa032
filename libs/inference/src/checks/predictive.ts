// Compares the observation with replicates simulated from the posterior.
import { column, mean, quantiles, range, standardDeviation, type Vector } from '@spicule/numerics';
import { type Band, FEATURE_NAMES, type FeatureName, type PredictiveCheck } from '../run-result';
import { FEATURE_SIZE, QUANTILE_LEVELS } from './features';

/** What one unusual profile can do to a feature. Without it, a feature that hardly ever varies would raise alarms. */
const ONE_PROFILE: Record<FeatureName, number> = {
  intensity: 0,
  width: 0.2,
  centroid: 0.3,
  peaks: 1,
  reversal: 0.5,
};
/** The observation fails where it lies this much further out than any replicate does, anywhere. */
const MARGIN = 1.25;
/**
 * Rare bright spicules give the upper heights long tails, which would hide a clear misfit lower down. So it also
 * fails at this many times the furthest replicate of the same comparison, taken as no less than `least`.
 */
const REPLICATE_MARGIN = { times: 2, least: 3 };
const CONTINUOUS: FeatureName[] = ['intensity', 'width', 'centroid'];
/** Where a feature's quantiles stand, after its mean and its standard deviation. */
const [LOWEST, LOWER_QUARTILE, UPPER_QUARTILE] = [0.05, 0.25, 0.75].map(
  (level) => 2 + QUANTILE_LEVELS.indexOf(level),
);

/** Each row's distance from the replicates' mean, in their standard deviations. Row 0 is the observation. */
function scores(values: Vector, leastSpread = 0): Float64Array {
  const replicates = Array.from(values).slice(1);
  const centre = mean(replicates);
  const spread = Math.hypot(standardDeviation(replicates), leastSpread) || 1;
  return Float64Array.from(values, (value) => Math.abs(value - centre) / spread);
}

/** No single profile moves it, so it needs no allowance. It shows profiles of two kinds. */
function quartileScores(rows: Vector[], first: number): Float64Array {
  return scores(rows.map((row) => row[first + UPPER_QUARTILE] - row[first + LOWER_QUARTILE]));
}

/** Of `count` entries from the `first` on. Row 0 is the observation. */
export function band(rows: Vector[], first: number, count: number): Band {
  const limits = range(count).map((k) => quantiles(column(rows.slice(1), first + k), [0.05, 0.5, 0.95]));
  const [low, median, high] = range(3).map((level) => limits.map((limit) => limit[level]));
  return { observed: range(count).map((k) => rows[0][first + k]), low, median, high };
}

/** `observed` and `replicates` come from `describeProfiles`. */
export function predictiveCheck(
  observed: Vector,
  replicates: Vector[],
  layout: { heightsMm: number[]; counts: number[] },
): PredictiveCheck {
  const rows = [observed, ...replicates];
  const size = observed.length / layout.heightsMm.length;
  const pixels = size - FEATURE_NAMES.length * FEATURE_SIZE;
  const tests = layout.heightsMm.flatMap((heightMm, h) => {
    // Where some profiles are lost in the noise, quantiles jump to and from zero.
    const lowestWidths = column(
      replicates,
      h * size + FEATURE_NAMES.indexOf('width') * FEATURE_SIZE + LOWEST,
    );
    const bright = lowestWidths.every((widthA) => widthA > 0);
    const features = FEATURE_NAMES.map((feature, f) => {
      const first = h * size + f * FEATURE_SIZE;
      const ofMean = scores(column(rows, first), ONE_PROFILE[feature] / layout.counts[h]);
      const ofSpread = scores(
        column(rows, first + 1),
        ONE_PROFILE[feature] / Math.sqrt(layout.counts[h]) / 2,
      );
      const ofQuartiles = bright && CONTINUOUS.includes(feature) ? quartileScores(rows, first) : [];
      return {
        heightMm,
        feature,
        all: ofMean.map((score, i) => Math.max(score, ofSpread[i], ofQuartiles[i] ?? 0)),
        ...band(rows, first + 2, QUANTILE_LEVELS.length),
      };
    });
    const first = (h + 1) * size - pixels;
    const byPixel = range(pixels).map((p) => scores(column(rows, first + p)));
    const distances = rows.map((_, i) => Math.sqrt(mean(byPixel.map((score) => score[i] ** 2))));
    return [
      ...features,
      { heightMm, feature: 'mean_profile' as const, all: scores(distances), ...band(rows, first, pixels) },
    ];
  });
  const [worst, ...others] = rows.map((_, i) => Math.max(...tests.map(({ all }) => all[i])));
  const threshold = MARGIN * Math.max(...others);
  const fails = ([score, ...replicated]: Float64Array): boolean =>
    score > Math.min(threshold, REPLICATE_MARGIN.times * Math.max(REPLICATE_MARGIN.least, ...replicated));
  return {
    replicates: replicates.length,
    pValue: (1 + others.filter((score) => score >= worst).length) / rows.length,
    threshold,
    levels: QUANTILE_LEVELS,
    tests: tests.map(({ all, ...test }) => ({ ...test, score: all[0], failed: fails(all) })),
  };
}

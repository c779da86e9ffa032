import type { Vector } from '@spicule/numerics';

/** A regressor enters when its t statistic is above this. */
const SIGNIFICANT = 2.7;
/** Of a variable's variance, the share that always counts as its own. */
const LEAST_SHARE = 1e-6;
/** Samples for each regressor. */
const LEAST_SAMPLES = 10;

/** The combination of variable `target` and earlier ones that stepwise regression leaves, scaled to unit variance. */
function innovation(covariance: Float64Array[], target: number, samples: number): Float64Array {
  const row = new Float64Array(covariance.length);
  const variances = new Float64Array(target + 1).map((_, j) => covariance[j][j]);
  if (!(variances[target] > 0)) return row;
  row[target] = 1;
  // What is left of each variable's variance, and of its covariance with `target`, after the chosen regressors.
  const [left, shared] = [variances.slice(), covariance[target].slice(0, target + 1)];
  const chosen: { combination: Float64Array; loadings: Float64Array }[] = [];
  while (chosen.length < samples / LEAST_SAMPLES) {
    let next = -1;
    let gain = (SIGNIFICANT ** 2 * left[target]) / (samples - chosen.length);
    for (let j = 0; j < target; j++) {
      if (left[j] <= LEAST_SHARE * variances[j] || shared[j] * shared[j] <= gain * left[j]) continue;
      next = j;
      gain = (shared[j] * shared[j]) / left[j];
    }
    if (next < 0 || left[target] < LEAST_SHARE * variances[target]) break;
    const [combination, loadings] = [new Float64Array(target + 1), covariance[next].slice(0, target + 1)];
    combination[next] = 1;
    for (const earlier of chosen) {
      const overlap = earlier.loadings[next];
      for (let j = 0; j <= target; j++) {
        combination[j] -= overlap * earlier.combination[j];
        loadings[j] -= overlap * earlier.loadings[j];
      }
    }
    const scale = 1 / Math.sqrt(left[next]);
    const slope = shared[next] * scale;
    for (let j = 0; j <= target; j++) {
      combination[j] *= scale;
      loadings[j] *= scale;
      row[j] -= slope * combination[j];
      left[j] -= loadings[j] * loadings[j];
      shared[j] -= slope * loadings[j];
    }
    chosen.push({ combination, loadings });
  }
  const sd = Math.sqrt(Math.max(left[target], LEAST_SHARE * variances[target]));
  return row.map((entry) => entry / sd);
}

/**
 * W with W × `covariance` × Wᵀ ≈ I, for a covariance measured on `samples` rows. Among a hundred summaries most
 * partial correlations are chance, and fitting them all would make the posterior depend on the seed. So each
 * summary is regressed only on the earlier ones that matter. A constant summary gets a row of zeros.
 */
export function sparseWhitening(covariance: Vector[], samples: number): Float64Array[] {
  const rows = covariance.map((row) => Float64Array.from(row));
  return rows.map((_, target) => innovation(rows, target, samples));
}

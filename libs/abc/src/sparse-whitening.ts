import { dot, type Vector } from '@spicule/numerics';

/** A regressor enters when its t statistic is above this. */
const SIGNIFICANT = 2.7;
/** Of a variable's variance, the share that always counts as its own. */
const LEAST_SHARE = 1e-6;
/** Samples for each regressor. */
const LEAST_SAMPLES = 10;

/** The combination of variable `own` and earlier ones that stepwise regression leaves, scaled to unit variance. */
function innovation(covariance: Vector[], own: number, samples: number): Float64Array {
  const row = new Float64Array(covariance.length);
  if (!(covariance[own][own] > 0)) return row;
  row[own] = 1;
  // What is left of each variable's variance, and of its covariance with `own`, after the chosen regressors.
  const left = Float64Array.from({ length: own + 1 }, (_, j) => covariance[j][j]);
  const shared = Float64Array.from({ length: own + 1 }, (_, j) => covariance[own][j]);
  const chosen: { combination: Float64Array; loadings: Float64Array }[] = [];
  while (chosen.length < samples / LEAST_SAMPLES) {
    let [next, gain] = [-1, (SIGNIFICANT ** 2 * left[own]) / (samples - chosen.length)];
    for (let j = 0; j < own; j++) {
      if (left[j] > LEAST_SHARE * covariance[j][j] && shared[j] ** 2 / left[j] > gain)
        [next, gain] = [j, shared[j] ** 2 / left[j]];
    }
    if (next < 0 || left[own] < LEAST_SHARE * covariance[own][own]) break;
    const combination = new Float64Array(own + 1);
    const loadings = left.map((_, j) => covariance[next][j]);
    combination[next] = 1;
    for (const earlier of chosen) {
      for (let j = 0; j <= own; j++) {
        combination[j] -= earlier.loadings[next] * earlier.combination[j];
        loadings[j] -= earlier.loadings[next] * earlier.loadings[j];
      }
    }
    const scale = 1 / Math.sqrt(left[next]);
    const slope = shared[next] * scale;
    for (let j = 0; j <= own; j++) {
      combination[j] *= scale;
      loadings[j] *= scale;
      row[j] -= slope * combination[j];
      left[j] -= loadings[j] ** 2;
      shared[j] -= slope * loadings[j];
    }
    chosen.push({ combination, loadings });
  }
  const variance = dot(
    row,
    covariance.map((line) => dot(line, row)),
  );
  return row.map((entry) => entry / Math.sqrt(Math.max(variance, LEAST_SHARE * covariance[own][own])));
}

/**
 * W with W × `covariance` × Wᵀ ≈ I, for a covariance measured on `samples` rows. Among a hundred summaries most
 * partial correlations are chance, and fitting them all would make the posterior depend on the seed. So each
 * summary is regressed only on the earlier ones that matter. A constant summary gets a row of zeros.
 */
export function sparseWhitening(covariance: Vector[], samples: number): Float64Array[] {
  return covariance.map((_, own) => innovation(covariance, own, samples));
}

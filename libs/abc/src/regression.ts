import { meanProducts, transform } from '@spicule/network';
import {
  dot,
  median,
  multiply,
  principalAxes,
  sum,
  transpose,
  type Vector,
  whitening,
} from '@spicule/numerics';
import { sparseWhitening } from './sparse-whitening';

export interface Regression {
  /** [value][feature] */
  coefficients(): Float64Array[];
  /** The same for features that are made orthonormal in their order. */
  loadings: Float64Array[];
  residuals: Float32Array[];
}

export interface Regress {
  (values: Vector[]): Regression;
  /** The factor by which each row's residual would grow if the fit left that row out. */
  inflations: number[];
}

/** A feature is left out if earlier ones explain all but this share of it, which single precision cannot resolve. */
const LEAST_NEW_SHARE = 1e-4;

/** Overwrites `fitted`. */
export function residualsOf(values: Vector[], fitted: Float32Array[]): Float32Array[] {
  fitted.forEach((row, i) => {
    const original = values[i];
    for (let j = 0; j < row.length; j++) row[j] = original[j] - row[j];
  });
  return fitted;
}

/** Weighted least squares on `features`, of which the first is the constant 1. */
export function regressionOn(features: Vector[], weights: Vector): Regress {
  const white = whitening(meanProducts(features, features, weights), LEAST_NEW_SHARE);
  const [orthonormal, back] = [transform(white, features), transpose(white)];
  const total = sum(weights);
  const inflations = orthonormal.map(
    (row, i) => 1 / Math.max(Math.sqrt(LEAST_NEW_SHARE), 1 - (weights[i] * dot(row, row)) / total),
  );
  const regress = (values: Vector[]): Regression => {
    const loadings = meanProducts(values, orthonormal, weights);
    return {
      loadings,
      coefficients: () => loadings.map((row) => multiply(back, row)),
      residuals: residualsOf(values, transform(loadings, orthonormal)),
    };
  };
  return Object.assign(regress, { inflations });
}

/** No row counts for more than this many typical ones, so that a few wild simulations cannot rule a covariance. */
const MOST_INFLUENCE = 2;

/** @param observed the observation's χ²: simulations as far from their means as it is are never outliers */
export function robustWeights(whiteResiduals: Vector[], observed: number): Float64Array {
  const squares = Float64Array.from(whiteResiduals, (row) => dot(row, row));
  const limit = MOST_INFLUENCE * Math.max(median(squares), observed, Number.MIN_VALUE);
  return squares.map((square) => Math.min(1, limit / square));
}

/** Single precision cannot tell a smaller variance from none, among values of order one. */
const LEAST_VARIANCE = 1e-11;

/**
 * A lower triangular W that whitens the residuals. A sparse estimate of their covariance has little chance error,
 * but misses the many weak correlations of a dense one. So the fuller it is, the more it is mixed with the sample's.
 */
export function noiseWhitening(
  residuals: Vector[],
  weights: Vector,
): { white: Float32Array[]; terms: number } {
  const noise = meanProducts(residuals, residuals, weights);
  noise.forEach((row, j) => (row[j] += LEAST_VARIANCE));
  const sparse = sparseWhitening(noise, residuals.length);
  const [size, terms] = [noise.length, sum(sparse.map((row) => row.filter(Boolean).length))];
  const share = Math.sqrt((2 * (terms - size)) / size ** 2);
  const whitened = transform(sparse, residuals);
  const mixed = meanProducts(whitened, whitened, weights).map((row, i) =>
    row.map((entry, j) => (i === j ? 1 : share * entry)),
  );
  return { white: transform(transpose(sparse), whitening(mixed)), terms: terms + (share * size) ** 2 / 2 };
}

/** Noise that is not Gaussian reaches a little beyond the edge for noise that is. */
const EDGE_MARGIN = 1.3;

/**
 * Reduced-rank regression: the orthonormal directions, among the whitened values, in which the features move them
 * by more than chance would (the edge of Marchenko and Pastur). The strongest comes first.
 */
export function signalAxes({ loadings, residuals }: Regression, white: Vector[]): Float64Array[] {
  const slopes = transform(white, transpose(loadings).slice(1));
  const edge = (Math.sqrt(slopes.length) + Math.sqrt(white.length)) ** 2 / (residuals.length - slopes.length);
  const columns = transpose(slopes);
  // The smaller of the two matrices of products has the same eigenvalues.
  const few = slopes.length < white.length;
  return principalAxes(few ? transform(slopes, slopes) : transform(columns, columns))
    .filter(({ variance }) => variance > EDGE_MARGIN * edge)
    .map(({ axis, variance }) =>
      few ? multiply(columns, axis).map((entry) => entry / Math.sqrt(variance)) : Float64Array.from(axis),
    );
}

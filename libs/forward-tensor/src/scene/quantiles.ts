// Distributions reach the back ends as tables of quantiles, so a new family changes no kernel.
import { floor, type Real, real, sqrt } from '@spicule/formula';
import type { Distribution } from '@spicule/model';
import { normalQuantile } from '@spicule/numerics';

export const LEVEL_COUNT = 2048;

/** Where a table samples its distribution, and the probability that each entry stands for. */
export interface Levels {
  shares: Float64Array;
  weights: Float64Array;
}

const steps = Float64Array.from({ length: LEVEL_COUNT }, (_, k) => (k + 0.5) / LEVEL_COUNT);

export const EVEN_LEVELS: Levels = { shares: steps, weights: steps.map(() => 1 / LEVEL_COUNT) };

/** Closer together in the upper tail, which matters most. */
export const TAIL_LEVELS: Levels = {
  shares: steps.map((step) => 1 - (1 - step) ** 2),
  weights: steps.map((step) => (2 * (1 - step)) / LEVEL_COUNT),
};

/** Picks an entry of a table at the tail levels, with its probability. */
export function tailRow(uniform: Real): Real {
  return floor(
    real(1)
      .minus(sqrt(real(1).minus(uniform)))
      .times(LEVEL_COUNT),
  );
}

/** In Rayleigh scales. One spicule in 3 million is beyond. */
const RAYLEIGH_REACH = 5.5;
const sizes = steps.map((step) => step * RAYLEIGH_REACH);

/** Even steps in a Rayleigh size. They oversample the far tail, which lights the top rays. */
export const SIZE_LEVELS: Levels = {
  shares: sizes.map((size) => -Math.expm1(-(size ** 2) / 2)),
  weights: sizes.map((size) => (size * Math.exp(-(size ** 2) / 2) * RAYLEIGH_REACH) / LEVEL_COUNT),
};

/** Equally likely values of a standard normal number. */
export const NORMALS = Float32Array.from(steps, normalQuantile);

const LONGEST_STRETCH = 64;
const STRAIGHT_WITHIN = 4e-4;

/** Stretches of the table that prove straight are interpolated, which saves most calls. */
export function quantilesAt(distribution: Distribution, { shares }: Levels): Float32Array {
  const values = new Float32Array(LEVEL_COUNT);
  const fill = (low: number, high: number, straight: boolean): void => {
    const slope = (values[high] - values[low]) / (high - low);
    if (straight || high - low < 2) {
      for (let k = low + 1; k < high; k++) values[k] = values[low] + slope * (k - low);
      return;
    }
    const middle = (low + high) >> 1;
    values[middle] = distribution.quantile(shares[middle]);
    const bend = Math.abs(values[low] + slope * (middle - low) - values[middle]);
    const isStraight = high - low <= LONGEST_STRETCH && bend <= STRAIGHT_WITHIN * values[middle];
    fill(low, middle, isStraight);
    fill(middle, high, isStraight);
  };
  for (const end of [0, LEVEL_COUNT - 1]) values[end] = distribution.quantile(shares[end]);
  fill(0, LEVEL_COUNT - 1, false);
  return values;
}

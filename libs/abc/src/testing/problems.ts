import { column, effectiveSampleSize, mean, multiply, Random, subtract, variance } from '@spicule/numerics';

/** A simulator from a function of one θ and its generator. */
export function simulatorOf(simulate) {
  return async ({ thetas, keys }) => thetas.map((theta, i) => simulate(theta, new Random(keys[i])));
}

/** A model of `width` unscaled summaries from a function of one θ. */
export function modelFrom(meansAt, width) {
  return {
    outputs: { centre: new Float64Array(width), factors: new Float64Array(width).fill(1) },
    mapped: (matrix, centre) => (thetas) =>
      Float32Array.from(thetas.flatMap((theta) => [...multiply(matrix, subtract(meansAt(theta), centre))])),
  };
}

export const uniform = (low, high) => ({ kind: 'uniform', low, high });

/** How many standard errors the weighted mean of f(θ) lies from its expected value. */
export function zScore({ thetas, weights }, f, expected) {
  const values = thetas.map(f);
  const centre = mean(values, weights);
  const error = Math.sqrt(
    values.reduce((total, value, i) => total + (weights[i] * (value - centre)) ** 2, 0),
  );
  return Math.abs(centre - expected) / error;
}

export function momentsOf({ thetas, weights }, index) {
  const values = column(thetas, index);
  return {
    mean: mean(values, weights),
    sd: Math.sqrt(variance(values, weights)),
    ess: effectiveSampleSize(weights),
  };
}

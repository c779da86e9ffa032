import { multiply, regressionSlopes, subtract, type Vector } from '@spicule/numerics';

/** Mirrors `x` into its bounds. Unlike dropping or clamping, that leaves a flat posterior flat. */
export function reflect(x: number, [low, high]: [number, number]): number {
  if (x >= low && x <= high) return x;
  if (!Number.isFinite(high - low)) return x < low ? 2 * low - x : 2 * high - x;
  const span = high - low;
  return high - Math.abs((Math.abs(x - low) % (2 * span)) - span);
}

/**
 * Regression adjustment (Beaumont, Zhang and Balding 2002): moves each θ to where it would have been, had its
 * summaries been the observed ones.
 * @param sample `offsets` are each particle's summaries less the observed ones
 */
export function adjust(
  sample: { thetas: Float64Array[]; offsets: Vector[]; weights: Vector },
  bounds: [number, number][],
): Float64Array[] {
  const { thetas, offsets, weights } = sample;
  const slopes = regressionSlopes(offsets, thetas, weights);
  return thetas.map((theta, i) =>
    subtract(theta, multiply(slopes, offsets[i])).map((x, j) => reflect(x, bounds[j])),
  );
}

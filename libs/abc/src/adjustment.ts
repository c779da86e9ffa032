import {
  column,
  multiply,
  range,
  regressionSlopes,
  standardDeviation,
  subtract,
  type Vector,
} from '@spicule/numerics';

/** An empty stretch of this many standard deviations parts two modes. */
const LEAST_GAP = 0.5;
const LEAST_PARTICLES_PER_SLOPE = 10;

/** Mirrors `x` into its bounds. Unlike dropping or clamping, that leaves a flat posterior flat. */
export function reflect(x: number, [low, high]: [number, number]): number {
  if (x >= low && x <= high) return x;
  if (!Number.isFinite(high - low)) return x < low ? 2 * low - x : 2 * high - x;
  const span = high - low;
  return high - Math.abs((Math.abs(x - low) % (2 * span)) - span);
}

/** Splits `members` wherever a coordinate has a wide gap, with at least `fewest` on either side. */
function modesOf(thetas: Float64Array[], members: number[], fewest: number): number[][] {
  for (const j of range(thetas[0].length)) {
    const sorted = members.toSorted((a, b) => thetas[a][j] - thetas[b][j]);
    const values = column(
      sorted.map((i) => thetas[i]),
      j,
    );
    const gap = LEAST_GAP * standardDeviation(values);
    const cut = values.findIndex(
      (x, k) => k >= fewest && k <= values.length - fewest && x - values[k - 1] > gap,
    );
    if (cut > 0)
      return [sorted.slice(0, cut), sorted.slice(cut)].flatMap((part) => modesOf(thetas, part, fewest));
  }
  return [members];
}

/**
 * Regression adjustment (Beaumont, Zhang and Balding 2002): moves each θ to where it would have been, had its
 * summaries been the observed ones. Each mode gets its own slopes: the chance error of common ones would grow with
 * the distance between the modes, and blur them.
 * @param sample `offsets` are each particle's summaries less the observed ones
 */
export function adjust(
  sample: { thetas: Float64Array[]; offsets: Vector[]; weights: Vector },
  bounds: [number, number][],
): Float64Array[] {
  const { thetas, offsets, weights } = sample;
  const adjusted = [...thetas];
  const fewest = LEAST_PARTICLES_PER_SLOPE * (offsets[0].length + 1);
  for (const mode of modesOf(thetas, range(thetas.length), fewest)) {
    const own = <T>(all: ArrayLike<T>): T[] => mode.map((i) => all[i]);
    const slopes = regressionSlopes(own(offsets), own(thetas), own(weights));
    for (const i of mode)
      adjusted[i] = subtract(thetas[i], multiply(slopes, offsets[i])).map((x, j) => reflect(x, bounds[j]));
  }
  return adjusted;
}

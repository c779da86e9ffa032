import {
  covariance,
  multiply,
  principalAxes,
  range,
  regressionSlopes,
  standardDeviation,
  subtract,
  transpose,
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

/** The particles' places along each coordinate, and along their main axis, where two modes lie furthest apart. */
function viewsOf(thetas: Float64Array[]): Vector[] {
  const columns = transpose(thetas);
  const spreads = columns.map((values) => standardDeviation(values) || 1);
  const scaled = thetas.map((theta) => theta.map((x, j) => x / spreads[j]));
  return [...columns, multiply(scaled, principalAxes(covariance(scaled))[0].axis)];
}

/** Splits `members` wherever a view has a wide gap, with at least `fewest` on either side. */
function modesOf(thetas: Float64Array[], members: number[], fewest: number): number[][] {
  if (members.length < 2 * fewest) return [members];
  for (const places of viewsOf(members.map((i) => thetas[i]))) {
    const order = range(members.length).sort((a, b) => places[a] - places[b]);
    const gap = LEAST_GAP * standardDeviation(places);
    const cut = order.findIndex(
      (own, k) => k >= fewest && k <= order.length - fewest && places[own] - places[order[k - 1]] > gap,
    );
    const sorted = order.map((k) => members[k]);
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

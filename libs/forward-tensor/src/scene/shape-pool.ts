// Nearly all of a forest stays below the lowest ray. So a simulation lays a lattice over the shapes (μ, ℓ, R),
// and gives each the patch of bases from which it can touch that ray. A forest is a Poisson number of picks from
// this pool, each with a fresh azimuth, place and speed.
import { BASE_RADIUS_MM, type Blur, type Population, WHOLE_SKIRT } from '@spicule/model';
import type { Random } from '@spicule/numerics';
import { LEVEL_COUNT, quantilesAt, SIZE_LEVELS, TAIL_LEVELS } from './quantiles';

export const POOL_SIZE = LEVEL_COUNT;

/** The columns of the pool. Lengths are in Mm. */
export const SHAPE = {
  mu: 0,
  length: 1,
  radius: 2,
  /** Spicules of this shape in one forest. */
  expected: 3,
  /** The axis, projected onto the surface. */
  span: 4,
  /** How far to the side of the axis a ray still counts. */
  margin: 5,
  /** Half the patch's length along the rays. */
  halfY: 6,
  /** The share of the patch's mean width that is due to the span, not the margins. */
  leanShare: 7,
};
export const SHAPE_FIELDS = 8;

/** The Korobov lattice of this size with the least P₂ error in three dimensions. */
const GENERATORS = [495, 1313];
/** In radii. The column beyond is 0.3% of the whole. */
const SKIRT = 3;
/** A central chord has the depth √(2π) χR. Its mean over the offsets within two radii is 1.5 χR, and this is a little more. */
const MEAN_CHORD_PER_RADIUS = 1.6;
/** In radians. The surface tilts by y/R, and a tip 30 Mm above the ray still touches it from y = 205 Mm. */
const SURFACE_TILT = 0.3;
/** The patch's length is found for a parabola, y² = 2Rh, and this margin allows for the true circle. */
const PARABOLA_MARGIN = 1.005;

/**
 * [POOL_SIZE][SHAPE_FIELDS]. The lattice is shifted at random, so its small error has no bias.
 * @param view `riseMm` is the lowest ray's height above the bases
 */
export function shapePool(
  population: Population,
  { riseMm, blur }: { riseMm: number; blur?: Blur<number> },
  random: Random,
): Float32Array {
  const mus = quantilesAt(population.inclination, TAIL_LEVELS);
  const lengths = quantilesAt(population.length, SIZE_LEVELS);
  const radii = quantilesAt(population.radius, SIZE_LEVELS);
  const [lengthShift, radiusShift] = [random.index(POOL_SIZE), random.index(POOL_SIZE)];
  const [across2, along2] = [(blur?.acrossMm ?? 0) ** 2, (blur?.alongMm ?? 0) ** 2];
  // An opaque spicule shows further out: to where τ exp(−b²/2R²) is what a thin one has at its skirt.
  const depth = MEAN_CHORD_PER_RADIUS * population.opacity.moment(1) * population.radius.moment(1);
  const skirt = Math.min(WHOLE_SKIRT, Math.sqrt(SKIRT ** 2 + 2 * Math.log(Math.max(1, depth))));
  const pool = new Float32Array(POOL_SIZE * SHAPE_FIELDS);
  for (let i = 0, at = 0; i < POOL_SIZE; i++, at += SHAPE_FIELDS) {
    // Folding μ makes the integrand periodic, as a lattice needs.
    const m = 2 * i < POOL_SIZE ? 2 * i : 2 * (POOL_SIZE - i) - 1;
    const l = (i * GENERATORS[0] + lengthShift) % POOL_SIZE;
    const r = (i * GENERATORS[1] + radiusShift) % POOL_SIZE;
    const mu = mus[m];
    const length = lengths[l];
    const radius = radii[r];
    const lean = Math.sqrt(1 - mu * mu);
    const span = length * lean;
    const margin = skirt * Math.sqrt(radius * radius + across2);
    // The skirt reaches above the tip as far as the axis leans, and the surface's curve adds to the lean.
    const tilt = Math.min(1, lean + SURFACE_TILT);
    const upward2 = (tilt * radius) ** 2 + along2;
    // A shape that only grazes the ray keeps its skirt relative to the best that it can do.
    const gap = tilt * Math.max(0, riseMm - length * mu);
    const cap = Math.sqrt(Math.min(WHOLE_SKIRT ** 2 * upward2, skirt * skirt * upward2 + gap * gap));
    const fromTip = Math.sqrt(Math.max(0, 2 * BASE_RADIUS_MM * (length * mu + cap - riseMm) + span * span));
    const fromBase = cap > riseMm ? Math.sqrt(2 * BASE_RADIUS_MM * (cap - riseMm)) + span : 0;
    const halfY = PARABOLA_MARGIN * Math.max(fromTip, fromBase);
    // 2/π is the mean of |cos| over the azimuths.
    const meanWidth = (2 / Math.PI) * span + 2 * margin;
    const probability =
      TAIL_LEVELS.weights[m] * SIZE_LEVELS.weights[l] * SIZE_LEVELS.weights[r] * POOL_SIZE ** 2;
    pool[at + SHAPE.mu] = mu;
    pool[at + SHAPE.length] = length;
    pool[at + SHAPE.radius] = radius;
    pool[at + SHAPE.expected] = population.density * probability * meanWidth * 2 * halfY;
    pool[at + SHAPE.span] = span;
    pool[at + SHAPE.margin] = margin;
    pool[at + SHAPE.halfY] = halfY;
    pool[at + SHAPE.leanShare] = 1 - (2 * margin) / meanWidth;
  }
  return pool;
}

/** The spicules in one forest, and their means. */
export function poolMeans(pool: Float32Array): {
  expected: number;
  radiusMm: number;
  halfYMm: number;
  lean2: number;
} {
  let [expected, radius, halfY, mu2] = [0, 0, 0, 0];
  for (let at = 0; at < pool.length; at += SHAPE_FIELDS) {
    const weight = pool[at + SHAPE.expected];
    expected += weight;
    radius += weight * pool[at + SHAPE.radius];
    halfY += weight * pool[at + SHAPE.halfY];
    mu2 += weight * pool[at + SHAPE.mu] ** 2;
  }
  const total = expected || 1;
  return { expected, radiusMm: radius / total, halfYMm: halfY / total, lean2: 1 - mu2 / total };
}

/** Walker's alias table: a pick keeps its own shape with its chance, and otherwise takes its alias. */
export function aliasTable(
  pool: Float32Array,
  expected: number,
): Record<'chances' | 'aliases', Float32Array> {
  const chances = new Float32Array(POOL_SIZE).fill(1);
  const aliases = new Float32Array(POOL_SIZE);
  const shares = new Float64Array(POOL_SIZE);
  // Shapes below their fair share stack up from the bottom of `pending`, and the others down from its top.
  const pending = new Int32Array(POOL_SIZE);
  let [poor, rich] = [0, POOL_SIZE];
  for (let i = 0; i < POOL_SIZE; i++) {
    shares[i] = (pool[i * SHAPE_FIELDS + SHAPE.expected] * POOL_SIZE) / (expected || 1);
    pending[shares[i] < 1 ? poor++ : --rich] = i;
  }
  while (poor > 0 && rich < POOL_SIZE) {
    const shape = pending[--poor];
    const donor = pending[rich];
    chances[shape] = shares[shape];
    aliases[shape] = donor;
    shares[donor] -= 1 - shares[shape];
    if (shares[donor] < 1) pending[poor++] = pending[rich++];
  }
  return { chances, aliases };
}

// Draws the spicules of a forest from the pool of shapes. See scene/shape-pool.ts for the geometry.

struct Shape {
  mu: f32,
  lengthMm: f32,
  radiusMm: f32,
  expected: f32,
  spanMm: f32,
  marginMm: f32,
  halfYMm: f32,
  leanShare: f32,
}

@group(0) @binding(5) var<storage> pool: array<Shape>;
/** The share of a forest that has an earlier shape, in units of 2⁻³¹. */
@group(0) @binding(6) var<storage> earlierShares: array<u32>;
@group(0) @binding(7) var<storage> speedsKms: array<f32>;

fn pickShape(first: u32, bits: u32) -> Shape {
  var at = first;
  for (var reach = POOL_SIZE / 2u; reach > 0u; reach >>= 1u) {
    at += select(0u, reach, earlierShares[at + reach] <= (bits >> 1u));
  }
  return pool[at];
}

fn spiculeOf(job: Job, index: u32) -> Spicule {
  let bits = randomBits(views[job.view].keyHigh, views[job.view].keyLow, vec2u(index, job.forest));
  let first = views[job.view].particle * POOL_SIZE;
  let shape = pickShape(first, bits.x);
  // A spicule that leans across the slit has more room, so its azimuth is weighted by the cosine.
  let turn = signedUnit(bits.y);
  let sine = select(quarterSine(turn), turn, abs(signedUnit(bits.z)) < shape.leanShare);
  let halfSpanMm = 0.5 * shape.spanMm * complement(sine);
  let quantile = u32(max(0.0, 1.0 - sqrt(unit(bits.w))) * f32(POOL_SIZE));
  return Spicule(
    shape.mu,
    sine,
    shape.lengthMm,
    shape.radiusMm,
    signedUnit(bits.y << 16u) * (halfSpanMm + shape.marginMm) - halfSpanMm,
    signedUnit(bits.z << 16u) * shape.halfYMm - shape.spanMm * sine,
    speedsKms[first + quantile],
  );
}

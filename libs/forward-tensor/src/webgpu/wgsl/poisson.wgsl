// Poisson counts in single precision. A pixel draws at the counters (pixel, 1), (pixel, 2) and so on.

/** By multiplying uniforms. */
fn smallPoisson(mean: f32, key: vec2u, pixel: u32) -> f32 {
  let limit = exp(-mean);
  var product = 1.0;
  var count = 0.0;
  for (var draw = 1u; product > limit; draw++) {
    let bits = randomBits(key.x, key.y, vec2u(pixel, draw));
    for (var k = 0u; k < 4u; k++) {
      product *= unit(bits[k]);
      count += f32(product > limit);
    }
  }
  return count;
}

/**
 * The logarithm of the chance of `mean` + `excess` counts, in Loader's saddle-point form.
 * The usual k ln(mean) − mean − ln k! cancels to nothing in single precision.
 */
fn logPoisson(mean: f32, excess: f32) -> f32 {
  let count = mean + excess;
  if (count < 0.5) { return -mean; }
  let v = excess / (count + mean);
  let v2 = v * v;
  let series = v * (excess + 2.0 * count * v2 * (1.0 / 3.0 + v2 * (1.0 / 5.0 + v2 / 7.0)));
  let deviance = select(count * log(count / mean) - excess, series, abs(v) < 0.1);
  let stirling = (1.0 / 12.0 - 1.0 / (360.0 * count * count)) / count;
  return -deviance - stirling - 0.5 * log(6.2831853 * count);
}

/** Hörmann's transformed rejection (PTRS), for means from 10. It counts from the mean's whole part. */
fn largePoisson(mean: f32, key: vec2u, pixel: u32) -> f32 {
  let whole = floor(mean);
  let part = mean - whole;
  let b = 0.931 + 2.53 * sqrt(mean);
  let a = -0.059 + 0.02483 * b;
  // Three in four are accepted, so only a mean that is no number gets to the end.
  for (var draw = 1u; draw < 64u; draw++) {
    let bits = randomBits(key.x, key.y, vec2u(pixel, draw));
    let u = unit(bits.x) - 0.5;
    let v = unit(bits.y);
    let edge = 0.5 - abs(u);
    let offset = floor((2.0 * a / edge + b) * u + part + 0.43);
    if (edge >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2.0)) { return whole + offset; }
    if (offset < -whole || (edge < 0.013 && v > edge)) { continue; }
    let height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
    if (log(height) <= logPoisson(mean, offset - part)) { return whole + offset; }
  }
  return mean;
}

fn poisson(mean: f32, key: vec2u, pixel: u32) -> f32 {
  if (mean < 10.0) { return smallPoisson(mean, key, pixel); }
  return largePoisson(mean, key, pixel);
}

// White noise, one thread a value.

@group(0) @binding(4) var<storage, read_write> white: array<f32>;

/** Box and Muller. All 32 bits go into the radius, so that it reaches 6.7. */
fn normal(bits: vec2u) -> f32 {
  let radius = sqrt(max(0.0, -2.0 * log((f32(bits.x) + 0.5) * 0x1p-32)));
  return radius * quarterSine(2.0 * unit(bits.y) - 1.0);
}

fn noiseAt(exposure: Exposure, at: u32, clean: f32) -> f32 {
  let key = vec2u(exposure.keyHigh, exposure.keyLow);
  let gaussian = normal(randomBits(key.x, key.y, vec2u(at, 0)).xy);
  if (exposure.countsPhotons == 0u) {
    return gaussian * sqrt(max(0.0, exposure.gain * clean + exposure.noiseFloor * exposure.noiseFloor));
  }
  return exposure.gain * poisson(clean / exposure.gain, key, at) - clean + exposure.noiseFloor * gaussian;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let count = valueCount();
  for (var at = id.x; at < count; at += groups.x * THREADS) {
    white[id.y * count + at] = noiseAt(exposures[id.y], at, cleanValue(id.y, at));
  }
}

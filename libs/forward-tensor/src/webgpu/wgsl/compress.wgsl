// The table of the guided summaries, one thread an entry: each pixel's g, and last the profile's brightness.

struct Scales {
  pixel: f32,
  profile: f32,
}

@group(0) @binding(1) var<storage> scales: Scales;
@group(0) @binding(2) var<storage> spectra: array<f32>;
@group(0) @binding(3) var<storage, read_write> table: array<f32>;

/** Some drivers' asinh cancels for negative x, and WGSL's logarithm has no relative accuracy near 1. */
fn compress(x: f32) -> f32 {
  let x2 = x * x;
  let series = x * (1.0 + x2 * (-1.0 / 6.0 + x2 * (3.0 / 40.0)));
  return select(sign(x) * log(abs(x) + sqrt(x2 + 1.0)), series, abs(x) < 0.1);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let block = blockOf(id);
  let rows = sizes.counts[id.y];
  for (var at = id.x; at < rows * sizes.pixels; at += groups.x * THREADS) {
    let g = compress(spectra[profileAt(block, 0u) + at] * scales.pixel);
    table[entryAt(block, at / sizes.pixels, at % sizes.pixels)] = g;
  }
  for (var row = id.x; row < rows; row += groups.x * THREADS) {
    var sum = 0.0;
    for (var pixel = 0u; pixel < sizes.pixels; pixel++) { sum += spectra[profileAt(block, row) + pixel]; }
    table[entryAt(block, row, sizes.pixels)] = compress(sum / f32(sizes.pixels) * scales.profile);
  }
}

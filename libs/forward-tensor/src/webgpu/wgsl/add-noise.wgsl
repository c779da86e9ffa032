// Clean spectra + stray light + smoothed noise, one thread a value.
// A particle's profiles are smoothed as one long row, so that the pixels at their ends keep their full variance.

@group(0) @binding(4) var<storage> white: array<f32>;
@group(0) @binding(5) var<storage> taps: array<f32>;
@group(0) @binding(6) var<storage, read_write> noisy: array<f32>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let count = valueCount();
  for (var at = id.x; at < count; at += groups.x * THREADS) {
    var sum = cleanValue(id.y, at) + exposures[id.y].strayLight;
    for (var tap = 0u; tap < sizes.taps; tap++) {
      // Before the row's start this wraps around, to far beyond its end.
      let neighbour = at + tap - sizes.taps / 2u;
      if (neighbour < count) { sum += taps[tap] * white[id.y * count + neighbour]; }
    }
    noisy[id.y * count + at] = sum;
  }
}

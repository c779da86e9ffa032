// The table of the paper's summaries, one thread an entry: each profile's coefficients.

/** [height][component][pixel] */
@group(0) @binding(1) var<storage> bases: array<f32>;
@group(0) @binding(2) var<storage> spectra: array<f32>;
@group(0) @binding(3) var<storage, read_write> table: array<f32>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let block = blockOf(id);
  for (var at = id.x; at < sizes.counts[id.y] * sizes.columns; at += groups.x * THREADS) {
    let profile = profileAt(block, at / sizes.columns);
    let basis = (id.y * sizes.columns + at % sizes.columns) * sizes.pixels;
    var sum = 0.0;
    for (var pixel = 0u; pixel < sizes.pixels; pixel++) {
      sum += spectra[profile + pixel] * bases[basis + pixel];
    }
    table[entryAt(block, 0u, at)] = sum;
  }
}

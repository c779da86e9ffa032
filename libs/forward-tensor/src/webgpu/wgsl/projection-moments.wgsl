// The entries of ops/projection-moments.ts: each component's mean, and then its sample variance.

@group(0) @binding(1) var<storage> moments: array<Moments>;
@group(0) @binding(2) var<storage, read_write> summaries: array<f32>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let first = blockOf(id) * sizes.columns;
  let rows = f32(sizes.counts[id.y]);
  for (var column = id.x; column < sizes.columns; column += THREADS) {
    summaries[2u * first + column] = moments[first + column].mean;
    summaries[2u * first + sizes.columns + column] = moments[first + column].variance * rows / (rows - 1.0);
  }
}

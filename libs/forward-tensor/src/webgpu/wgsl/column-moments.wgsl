// The mean of each column of a table, and its central moments. Several threads share a column's rows.

@group(0) @binding(1) var<storage> table: array<f32>;
/** [block][column] */
@group(0) @binding(2) var<storage, read_write> moments: array<Moments>;

const SHARERS = THREADS / COLUMNS_PER_GROUP;

var<workgroup> parts: array<vec2f, THREADS>;

/** Adds up the parts of a column, always in the same order. */
fn columnSum(thread: u32, part: vec2f) -> vec2f {
  parts[thread] = part;
  workgroupBarrier();
  var sum = vec2f(0.0);
  for (var at = thread % COLUMNS_PER_GROUP; at < THREADS; at += COLUMNS_PER_GROUP) { sum += parts[at]; }
  workgroupBarrier();
  return sum;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let block = blockOf(group);
  let column = group.x * COLUMNS_PER_GROUP + thread % COLUMNS_PER_GROUP;
  let sharer = thread / COLUMNS_PER_GROUP;
  let rows = select(0u, sizes.counts[group.y], column < sizes.columns);
  let share = 1.0 / f32(sizes.counts[group.y]);

  var sum = 0.0;
  for (var row = sharer; row < rows; row += SHARERS) { sum += table[entryAt(block, row, column)]; }
  let mean = share * columnSum(thread, vec2f(sum)).x;
  var powers = vec2f(0.0);
  for (var row = sharer; row < rows; row += SHARERS) {
    let residual = table[entryAt(block, row, column)] - mean;
    powers += residual * residual * vec2f(1.0, residual);
  }
  let central = share * columnSum(thread, powers);
  if (sharer == 0u && column < sizes.columns) {
    moments[block * sizes.columns + column] = Moments(mean, central.x, central.y);
  }
}

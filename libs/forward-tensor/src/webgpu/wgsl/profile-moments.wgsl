// The entries of ops/profile-moments.ts. A workgroup takes one lag, or one of the two steps in height.

@group(0) @binding(1) var<storage> lags: array<u32>;
@group(0) @binding(2) var<storage> table: array<f32>;
@group(0) @binding(3) var<storage> moments: array<Moments>;
@group(0) @binding(4) var<storage, read_write> summaries: array<f32>;

const STEPS = 2u;
const BRIGHTNESS_MOMENTS = 3u;

/** The first entry of a rectangle in the table, which starts at the first row. */
struct Corner {
  block: u32,
  column: u32,
}

var<workgroup> parts: array<f32, THREADS>;

fn residual(corner: Corner, row: u32, across: u32) -> f32 {
  let column = corner.column + across;
  return table[entryAt(corner.block, row, column)] - moments[corner.block * sizes.columns + column].mean;
}

/** Between two rectangles of `size` rows and columns. Only thread 0 gets the result. */
fn meanSquareDifference(thread: u32, a: Corner, b: Corner, size: vec2u) -> f32 {
  var sum = 0.0;
  for (var at = thread; at < size.x * size.y; at += THREADS) {
    let row = at / size.y;
    let across = at - row * size.y;
    let difference = residual(a, row, across) - residual(b, row, across);
    sum += difference * difference;
  }
  parts[thread] = sum;
  workgroupBarrier();
  for (var other = 1u; thread == 0u && other < THREADS; other++) { sum += parts[other]; }
  return sum / f32(size.x * size.y);
}

fn copyMoments(thread: u32, block: u32, first: u32, lagCount: u32) {
  for (var pixel = thread; pixel < sizes.pixels; pixel += THREADS) {
    summaries[first + pixel] = moments[block * sizes.columns + pixel].mean;
    summaries[first + sizes.pixels + pixel] = moments[block * sizes.columns + pixel].variance;
  }
  if (thread > 0u) { return; }
  let brightness = moments[block * sizes.columns + sizes.pixels];
  let at = first + 2u * sizes.pixels + lagCount;
  summaries[at] = brightness.mean;
  summaries[at + 1u] = brightness.variance;
  summaries[at + 2u] = brightness.third;
}

@compute @workgroup_size(THREADS)
fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) thread: u32,
) {
  let block = blockOf(group);
  let lagCount = groups.x - STEPS;
  let first = block * (2u * sizes.pixels + lagCount + BRIGHTNESS_MOMENTS + STEPS);
  let rows = sizes.counts[group.y];
  var at = first + 2u * sizes.pixels + group.x;
  var difference = 0.0;
  if (group.x < lagCount) {
    let lag = lags[group.x];
    difference = meanSquareDifference(thread, Corner(block, 0u), Corner(block, lag), vec2u(rows, sizes.pixels - lag));
  } else {
    at += BRIGHTNESS_MOMENTS;
    if (group.y > 0u) {
      let ofBrightness = group.x == lagCount;
      let column = select(0u, sizes.pixels, ofBrightness);
      let size = vec2u(min(rows, sizes.counts[group.y - 1u]), select(sizes.pixels, 1u, ofBrightness));
      difference = meanSquareDifference(thread, Corner(block, column), Corner(block - 1u, column), size);
    }
  }
  if (thread == 0u) { summaries[at] = difference; }
  if (group.x == 0u) { copyMoments(thread, block, first, lagCount); }
}

// Light through the ordered hits of one ray, and then through the instrument. Workgroups: ray × job.
// The cells are taken a tile at a time. A thread carries four of them through one stretch of the ray.

@group(0) @binding(2) var<storage> hitCounts: array<u32>;
@group(0) @binding(3) var<storage> hits: array<Hit>;
/** For each pixel, the first cell that reaches it, and then the weights of `bandCells` cells. */
@group(0) @binding(4) var<storage> bands: array<f32>;
/** [row][pixel]. They start at zero. */
@group(0) @binding(5) var<storage, read_write> spectra: array<f32>;

const STRETCHES = 4u;
const LANES = THREADS / STRETCHES;
const TILE_CELLS = 4u * LANES;

struct Stretch {
  emitted: vec4f,
  transmitted: vec4f,
}

var<workgroup> stretches: array<Stretch, THREADS>;
var<workgroup> tile: array<f32, TILE_CELLS>;

/** 1 − e^−τ. The difference would lose the thin hits to rounding. */
fn absorbed(depth: vec4f) -> vec4f {
  let series = depth * (1.0 + depth * (-0.5 + depth * (1.0 / 6.0)));
  return select(1.0 - exp(-min(depth, vec4f(40.0))), series, depth < vec4f(0.04));
}

fn throughHits(start: u32, end: u32, cells: vec4f, widthsPerCell: f32) -> Stretch {
  var emitted = vec4f(0.0);
  var transmitted = vec4f(1.0);
  for (var slot = start; slot < end; slot++) {
    let x = (cells - hits[slot].centreCell) * widthsPerCell;
    let share = absorbed(hits[slot].depth * exp(-min(x * x, vec4f(40.0))));
    emitted += (hits[slot].source - emitted) * share;
    transmitted -= transmitted * share;
  }
  return Stretch(emitted, transmitted);
}

fn joinStretches(lane: u32) {
  var intensity = vec4f(0.0);
  for (var at = lane; at < THREADS; at += LANES) {
    intensity = intensity * stretches[at].transmitted + stretches[at].emitted;
  }
  for (var k = 0u; k < 4u; k++) { tile[4u * lane + k] = intensity[k]; }
}

/** What the tile that begins at `firstCell` adds to the pixel of a band. */
fn degrade(band: u32, bandCells: u32, firstCell: u32) -> f32 {
  let start = u32(bands[band]);
  var sum = 0.0;
  for (var cell = max(start, firstCell); cell < min(start + bandCells, firstCell + TILE_CELLS); cell++) {
    sum += bands[band + 1u + cell - start] * tile[cell - firstCell];
  }
  return sum;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let job = jobs[group.y];
  let view = &views[job.view];
  if (group.x >= view.rays) { return; }
  let row = rowOf(job, group.x);
  let count = hitCounts[row];
  if (count == 0u) { return; }
  let start = firstSlotOf(job, group.x) + count * (thread / LANES) / STRETCHES;
  let end = firstSlotOf(job, group.x) + count * (thread / LANES + 1u) / STRETCHES;

  for (var firstCell = 0u; firstCell < view.cells; firstCell += TILE_CELLS) {
    let cell = firstCell + 4u * (thread % LANES);
    let cells = f32(cell) + vec4f(0, 1, 2, 3);
    stretches[thread] = throughHits(start, select(start, end, cell < view.cells), cells, view.widthsPerCell);
    workgroupBarrier();
    if (thread < LANES) { joinStretches(thread); }
    workgroupBarrier();
    for (var pixel = thread; pixel < view.pixels; pixel += THREADS) {
      let band = view.firstBand + pixel * (1u + view.bandCells);
      spectra[row * view.pixels + pixel] += degrade(band, view.bandCells, firstCell);
    }
  }
  // Interpolation between wide cells can undershoot.
  for (var at = row * view.pixels + thread; at < (row + 1u) * view.pixels; at += THREADS) {
    spectra[at] = max(0.0, spectra[at]);
  }
}

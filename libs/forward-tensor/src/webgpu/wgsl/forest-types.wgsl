// What the stages of a forest share. plan.ts writes the views and the jobs.

/** One particle, seen along up to RAYS_PER_VIEW of its rays. */
struct View {
  particle: u32,
  keyHigh: u32,
  keyLow: u32,
  /** The row of the spectra that holds its first ray and forest. */
  firstRow: u32,
  rays: u32,
  forests: u32,
  pixels: u32,
  cells: u32,
  /** Where the particle's instrument starts in `bands`, and how many cells reach one pixel. */
  firstBand: u32,
  bandCells: u32,
  opacity: f32,
  /** About half of the hits lie within this distance of the limb. */
  typicalYMm: f32,
  restCell: f32,
  cellsPerKms: f32,
  widthsPerCell: f32,
  /** A hit touches the cells within this distance of its centre. */
  reachCells: f32,
  risesMm: array<f32, RAYS_PER_VIEW>,
}

/** One forest of a view. From `firstSlot` on, each of its rays has room for one hit of every spicule. */
struct Job {
  view: u32,
  forest: u32,
  spicules: u32,
  firstSlot: u32,
}

const PLACE_BITS = 24u;

struct Hit {
  /** Grows towards the observer. A whole number, so that no two readings of it can round differently. */
  place: u32,
  /** At line centre. */
  depth: f32,
  source: f32,
  centreCell: f32,
}

@group(0) @binding(0) var<storage> views: array<View>;
@group(0) @binding(1) var<storage> jobs: array<Job>;

fn rowOf(job: Job, ray: u32) -> u32 {
  return views[job.view].firstRow + ray * views[job.view].forests + job.forest;
}

fn firstSlotOf(job: Job, ray: u32) -> u32 {
  return job.firstSlot + ray * job.spicules;
}

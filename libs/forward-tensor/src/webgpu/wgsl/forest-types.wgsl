// What the stages of a forest share. forest.ts writes the views, and plan.ts the jobs.

/** One particle, seen along up to RAYS_PER_VIEW of its rays. */
struct View {
  particle: u32,
  /** The row of the spectra that holds its first ray and forest. */
  firstRow: u32,
  rays: u32,
  forests: u32,
  pixels: u32,
  cells: u32,
  /** Where the particle's instrument starts in `bands`, and how many cells reach one pixel. */
  firstBand: u32,
  bandCells: u32,
  firstPixels: array<u32, MOST_LINES>,
  linePixels: array<u32, MOST_LINES>,
  /** About half of the hits lie within this distance of the limb. */
  typicalYMm: f32,
  restCell: f32,
  cellsPerKms: f32,
  stepA: f32,
  /** Unless hits have their own. */
  widthsPerCell: f32,
  /** A hit touches the cells within so many widths of its centre. */
  reach: f32,
  strengths: array<f32, MOST_LINES>,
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
  values: array<f32, HIT_VALUES>,
}

/** A hit's values. Its depth is at the centre of k. The last two are there only with VARIED_PROFILES. */
const DEPTH = 0u;
const CENTRE_CELL = 1u;
const FIRST_SOURCE = 2u;
/** Each line's source function, and then its reversal if it has one. */
const SOURCES = select(LINES, 2u * LINES, REVERSED);
const WIDTHS_PER_CELL = HIT_VALUES - 2u;
const COVERING = HIT_VALUES - 1u;

@group(0) @binding(0) var<storage> views: array<View>;
@group(0) @binding(1) var<storage> jobs: array<Job>;

fn rowOf(job: Job, ray: u32) -> u32 {
  return views[job.view].firstRow + ray * views[job.view].forests + job.forest;
}

fn firstSlotOf(job: Job, ray: u32) -> u32 {
  return job.firstSlot + ray * job.spicules;
}

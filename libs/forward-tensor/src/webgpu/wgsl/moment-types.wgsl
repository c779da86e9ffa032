// What the stages of the summaries share. Each profile first becomes a row of a table, whose columns then give
// their moments. Workgroups are a share of the work × height × particle.

struct Sizes {
  heights: u32,
  profiles: u32,
  pixels: u32,
  columns: u32,
  /** How many of the profiles count, at each height. */
  counts: array<u32>,
}

struct Moments {
  mean: f32,
  variance: f32,
  third: f32,
}

@group(0) @binding(0) var<storage> sizes: Sizes;

/** A block is one particle at one height. */
fn blockOf(id: vec3u) -> u32 {
  return id.z * sizes.heights + id.y;
}

fn profileAt(block: u32, row: u32) -> u32 {
  return (block * sizes.profiles + row) * sizes.pixels;
}

fn entryAt(block: u32, row: u32, column: u32) -> u32 {
  return (block * sizes.profiles + row) * sizes.columns + column;
}

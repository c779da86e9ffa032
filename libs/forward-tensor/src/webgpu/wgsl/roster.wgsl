// The living spicules of an evolving population, for the hits' shader. forest.ts writes it for each pass.

/** First, for each job, where its spicules start. Then each spicule's number and age. */
@group(0) @binding(6) var<storage> roster: array<vec2f>;

fn numberAndAge(jobPlace: u32, index: u32) -> vec2f {
  return roster[u32(roster[jobPlace].x) + index];
}

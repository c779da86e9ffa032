// One thread a spicule: lists its hits on each ray of the view, in whatever order the threads arrive.
// Workgroups: a share of a forest's spicules × job.

/** See source/source-table.ts. */
@group(0) @binding(2) var<storage> source: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> hits: array<Hit>;
/** By row of the spectra. They start at zero. */
@group(0) @binding(4) var<storage, read_write> hitCounts: array<atomic<u32>>;

const SQRT_TWO_PI = 2.5066283;

fn nearestNode(share: f32, nodes: u32) -> u32 {
  return u32(sqrt(saturate(share)) * f32(nodes - 1u) + 0.5);
}

/** The local vertical turns along the axis; the source function takes the cosine half way up. */
fn sourceCubic(particle: u32, spicule: Spicule, pose: Pose) -> vec4f {
  let speed = nearestNode(spicule.speedKms / MAX_SPEED_KMS, SOURCE_SPEEDS);
  let cosine = nearestNode(1.0 - spicule.mu - spicule.lengthMm * pose.curvature, SOURCE_COSINES);
  return source[(particle * SOURCE_SPEEDS + speed) * SOURCE_COSINES + cosine];
}

fn sourceAt(cubic: vec4f, heightMm: f32) -> f32 {
  let u = sqrt(max(0.0, heightMm / SOURCE_HEIGHT_MM));
  return cubic.x + u * (cubic.y + u * (cubic.z + u * cubic.w));
}

/** Spreads the hits of a ray about evenly over the places. */
fn placeOf(yMm: f32, typicalYMm: f32) -> u32 {
  const PLACES = 1u << PLACE_BITS;
  return min(u32(saturate(0.5 + 0.5 * yMm / (abs(yMm) + typicalYMm)) * f32(PLACES)), PLACES - 1u);
}

fn listHits(job: Job, spicule: Spicule) {
  let view = &views[job.view];
  let pose = orient(spicule);
  let cubic = sourceCubic(view.particle, spicule, pose);
  for (var ray = 0u; ray < view.rays && view.risesMm[ray] < pose.topMm; ray++) {
    let crossing = crossRay(spicule, pose, view.risesMm[ray]);
    if (crossing.column < LEAST_COLUMN) { continue; }
    let axialMm = crossing.axialMm;
    hits[firstSlotOf(job, ray) + atomicAdd(&hitCounts[rowOf(job, ray)], 1u)] = Hit(
      placeOf(pose.baseMm.y + axialMm * pose.axis.y, view.typicalYMm),
      crossing.column * spicule.radiusMm * SQRT_TWO_PI * view.opacity,
      sourceAt(cubic, axialMm * (spicule.mu + axialMm * pose.curvature)),
      view.restCell - spicule.speedKms * pose.axis.y * view.cellsPerKms,
    );
  }
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let job = jobs[id.y];
  for (var index = id.x; index < job.spicules; index += groups.x * THREADS) {
    listHits(job, spiculeOf(job, index));
  }
}

// What the two stages of an exposure share. Their workgroups are a share of a particle's values × particle.

struct Sizes {
  rays: u32,
  forests: u32,
  profiles: u32,
  pixels: u32,
  taps: u32,
}

/** One particle's. Its floor includes the photon noise of its stray light. */
struct Exposure {
  keyHigh: u32,
  keyLow: u32,
  countsPhotons: u32,
  gain: f32,
  noiseFloor: f32,
  strayLight: f32,
}

@group(0) @binding(0) var<storage> sizes: Sizes;
@group(0) @binding(1) var<storage> exposures: array<Exposure>;
@group(0) @binding(2) var<storage> forestOf: array<u32>;
/** [particle][ray][forest][pixel] */
@group(0) @binding(3) var<storage> spectra: array<f32>;

fn valueCount() -> u32 {
  return sizes.rays * sizes.profiles * sizes.pixels;
}

/** `at` runs over the particle's [ray][profile][pixel]. */
fn cleanValue(particle: u32, at: u32) -> f32 {
  let row = at / sizes.pixels;
  let ray = particle * sizes.rays + row / sizes.profiles;
  return spectra[(ray * sizes.forests + forestOf[row % sizes.profiles]) * sizes.pixels + at % sizes.pixels];
}

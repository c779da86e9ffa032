// What the two stages of an exposure share.

struct Sizes {
  heights: u32,
  forests: u32,
  profiles: u32,
  pixels: u32,
  taps: u32,
}

@group(0) @binding(0) var<storage> sizes: Sizes;
/** [height][profile] */
@group(0) @binding(1) var<storage> forestOf: array<u32>;
/** [particle][height][forest][pixel] */
@group(0) @binding(2) var<storage> spectra: array<f32>;

/** `block` runs over [particle][height], and `at` over [profile][pixel]. */
fn cleanValue(block: u32, at: u32) -> f32 {
  let forest = forestOf[block % sizes.heights * sizes.profiles + at / sizes.pixels];
  return spectra[(block * sizes.forests + forest) * sizes.pixels + at % sizes.pixels];
}

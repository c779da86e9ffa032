// Takes the place of draw.wgsl for one forest whose spicules are given.

/** [field of Spicule][spicule] */
@group(0) @binding(5) var<storage> spicules: array<f32>;

fn spiculeOf(job: Job, index: u32) -> Spicule {
  let count = job.spicules;
  return Spicule(
    spicules[index],
    spicules[index + count],
    spicules[index + 2u * count],
    spicules[index + 3u * count],
    spicules[index + 4u * count],
    spicules[index + 5u * count],
    spicules[index + 6u * count],
  );
}

// A spicule against a ray: how deeply it is crossed, and where.

/** As `Spicules` in scene/scene.ts. */
struct Spicule {
  mu: f32,
  sine: f32,
  lengthMm: f32,
  radiusMm: f32,
  xMm: f32,
  yMm: f32,
  speedKms: f32,
}

/** A spicule in the observer's frame: x across the slit, y towards the observer, z up from the limb's bases. */
struct Pose {
  baseMm: vec3f,
  axis: vec3f,
  /** No ray above this touches it. */
  topMm: f32,
  /** The height above the curved surface is s (μ + s × this), a distance s along the axis. */
  curvature: f32,
}

struct Crossing {
  /** As a share of a central, perpendicular chord. */
  column: f32,
  axialMm: f32,
}

const LEAST_SINE = 1e-3;
/** In radii. Beyond, the column is below LEAST_COLUMN. */
const WHOLE_SKIRT = 4.4;

fn complement(x: f32) -> f32 {
  return sqrt(max(0.0, 1.0 - x * x));
}

/** Abramowitz and Stegun 7.1.28. */
fn erf(x: f32) -> f32 {
  let t = min(abs(x), 4.0);
  let upper = 0.0001520143 + t * (0.0002765672 + t * 0.0000430638);
  var p = 1.0 + t * (0.0705230784 + t * (0.0422820123 + t * (0.0092705272 + t * upper)));
  p *= p;
  p *= p;
  p *= p;
  return sign(x) * (1.0 - 1.0 / (p * p));
}

fn orient(spicule: Spicule) -> Pose {
  // Series, since an error of 5×10⁻⁴ in WGSL's cosine would move a base by 0.3 Mm.
  let psi = spicule.yMm / BASE_RADIUS_MM;
  let psi2 = psi * psi;
  let sinPsi = psi * (1.0 + psi2 * (-1.0 / 6.0 + psi2 / 120.0));
  let versine = psi2 * (0.5 + psi2 * (-1.0 / 24.0 + psi2 / 720.0));
  let lean = complement(spicule.mu);
  let forward = lean * spicule.sine;
  let axis = vec3f(
    lean * complement(spicule.sine),
    spicule.mu * sinPsi + forward * (1.0 - versine),
    spicule.mu * (1.0 - versine) - forward * sinPsi,
  );
  let baseMm = vec3f(spicule.xMm, BASE_RADIUS_MM * sinPsi, -BASE_RADIUS_MM * versine);
  let topMm = baseMm.z + max(0.0, spicule.lengthMm * axis.z) + WHOLE_SKIRT * spicule.radiusMm;
  return Pose(baseMm, axis, topMm, forward * forward / (2.0 * BASE_RADIUS_MM));
}

fn crossRay(spicule: Spicule, pose: Pose, riseMm: f32) -> Crossing {
  let g = sqrt(max(dot(pose.axis.xz, pose.axis.xz), LEAST_SINE * LEAST_SINE));
  let toRay = vec2f(0.0, riseMm) - pose.baseMm.xz;
  let miss = (toRay.x * pose.axis.z - toRay.y * pose.axis.x) / (g * spicule.radiusMm);
  let runMm = dot(toRay, pose.axis.xz) / g;
  let q = sqrt(0.5) / (spicule.radiusMm * max(abs(pose.axis.y), LEAST_SINE));
  let ends = erf(q * (spicule.lengthMm * g - runMm)) + erf(q * runMm);
  return Crossing(exp(-min(0.5 * miss * miss, 40.0)) * ends / (2.0 * g), clamp(runMm / g, 0.0, spicule.lengthMm));
}

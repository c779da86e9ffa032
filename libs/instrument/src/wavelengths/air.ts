/** With the refractive index of standard air of Morton (2000), which is a function of the vacuum wavelength. */
export function airToVacuum(airA: number): number {
  let vacuumA = airA;
  for (let i = 0; i < 3; i++) {
    const s2 = (1e4 / vacuumA) ** 2;
    vacuumA = airA * (1 + 8.34254e-5 + 2.406147e-2 / (130 - s2) + 1.5998e-4 / (38.9 - s2));
  }
  return vacuumA;
}

/** Mg II k at rest, in air. */
export const LINE_CENTRE_AIR_A = 2795.528;

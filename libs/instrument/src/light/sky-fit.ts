// Above the limb the Sun is dark in the far wings, so they show only the disc's halo and the dark pedestal:
//   level = (strength + departure of the zone) × halo + pedestal + unevenness of the zone.
// The halo has the disc's spectrum, and the pedestal is flat.
import { dot, range, sum } from '@spicule/numerics';
import type { Measured } from '../instrument';
import { type Equation, known, solve } from '../least-squares';

/** The mean of one band of wavelengths over one zone of heights. */
export interface SkyLevel {
  band: number;
  zone: number;
  /** At strength 1. */
  haloDn: number;
  levelDn: Measured;
}

export interface SkyFit {
  strength: Measured;
  pedestalDn: Measured;
  /** Of each zone's strength. */
  departures: number[];
  /** Whether the dark level changes along the slit. */
  isUneven: boolean;
  /** Those without the light of a fast jet. */
  dark: SkyLevel[];
}

/** Slit-jaw frames of the limb show half of the published halo. */
export const EXPECTED_STRENGTH = { value: 0.75, sd: 0.4 };
/** The scatter of the IRIS team's dark trend is 0.2 DN. */
export const EXPECTED_PEDESTAL_DN = { value: 0, sd: 0.3 };
/** How far the halo at one height may depart from our function of distance, as a share. */
const SHAPE_ERROR = 0.1;
/** How far an uneven dark level may depart from its mean, as where two amplifiers meet. */
const UNEVEN_DN = 1;
/** In standard errors. */
const SIGNIFICANCE = 4;

/** The unknowns are the strength, the pedestal, each zone's departure, and then any unevenness of each zone. */
function fit(
  levels: SkyLevel[],
  { zones, strength, isUneven }: { zones: number; strength: number; isUneven: boolean },
): { unknowns: Measured[]; residuals: number[]; misfit: number } {
  const count = 2 + zones * (isUneven ? 2 : 1);
  const measurements = levels.map(({ zone, haloDn, levelDn }): Equation => {
    const only = (term: number): number[] => range(zones).map((other) => (other === zone ? term : 0));
    return { terms: [haloDn, 1, ...only(haloDn), ...(isUneven ? only(1) : [])], ...levelDn };
  });
  const spread = (unknown: number): number =>
    unknown < 2 + zones ? SHAPE_ERROR * Math.max(strength, 0.01) : UNEVEN_DN;
  const equations = [
    ...measurements,
    known(0, count, EXPECTED_STRENGTH),
    known(1, count, EXPECTED_PEDESTAL_DN),
    ...range(count - 2, 2).map((unknown) => known(unknown, count, { value: 0, sd: spread(unknown) })),
  ];
  const unknowns = solve(equations);
  const values = unknowns.map(({ value }) => value);
  const residuals = equations.map(({ terms, value, sd }) => (value - dot(terms, values)) / sd);
  return { unknowns, residuals: residuals.slice(0, levels.length), misfit: sum(residuals.map((z) => z * z)) };
}

/** @param strength as the last fit left it */
export function fitSky(levels: SkyLevel[], zones: number, strength: number): SkyFit {
  // A jet only adds light, so the levels that lie highest above the fit go first.
  let dark = levels;
  let uneven = fit(dark, { zones, strength, isUneven: true });
  for (;;) {
    const { residuals } = uneven;
    const limit = Math.max(SIGNIFICANCE, Math.max(...residuals) / 2);
    const rest = dark.filter((_, i) => residuals[i] <= limit);
    if (rest.length === dark.length || rest.length < levels.length / 3) break;
    dark = rest;
    uneven = fit(dark, { zones, strength, isUneven: true });
  }
  const even = fit(dark, { zones, strength, isUneven: false });
  // By chance, each further unknown lowers the misfit by 1 ± √2.
  const isUneven = even.misfit - uneven.misfit > zones + 2 * SIGNIFICANCE * Math.sqrt(2 * zones);
  const { unknowns } = isUneven ? uneven : even;
  const departures = unknowns.slice(2, 2 + zones).map(({ value }) => value);
  return { strength: unknowns[0], pedestalDn: unknowns[1], departures, isUneven, dark };
}

// The mean field is an approximation. A fit draws its error afresh for each simulation, so that the intervals hold it.
import type { Random } from '@spicule/numerics';

/**
 * Relative standard deviations, about as large as the differences from traced photons (docs/scattering.md).
 * The first three are of the light absorbed in a forest that hides the disc, and vanish in one that does not.
 */
const SDS = {
  level: 0.06,
  /** From the middle layer to the top, and from the middle speed to the highest. */
  byHeight: 0.06,
  bySpeed: 0.06,
  underside: 0.15,
  skin: 0.3,
  thermal: 0.12,
  neighbours: 0.3,
  /** Of a thick spicule's wings against its core. */
  reversal: 0.1,
};

export type FieldError = Record<keyof typeof SDS, number>;

/** Without `random`, there is none. */
export function fieldError(random?: Random): FieldError {
  return Object.fromEntries(
    Object.entries(SDS).map(([name, sd]) => [name, random ? sd * random.normal() : 0]),
  ) as FieldError;
}

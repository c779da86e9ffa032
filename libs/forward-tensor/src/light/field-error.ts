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

/**
 * A spicule of one temperature has an `evenness` of 0, and a skin that the corona heats raises it towards 1.
 * Nobody knows which holds. A fit that assumed 0 would take a shallow reversal for a cool spicule.
 */
const EVENNESS = { mean: 0.5, sd: 0.5 };

export type FieldError = Record<keyof typeof SDS | 'evenness', number>;

/** Without `random`, there is none. */
export function fieldError(random?: Random): FieldError {
  const drawn = (mean: number, sd: number): number => (random ? mean + sd * random.normal() : 0);
  const errors = Object.fromEntries(Object.entries(SDS).map(([name, sd]) => [name, drawn(0, sd)]));
  return { ...errors, evenness: drawn(EVENNESS.mean, EVENNESS.sd) } as FieldError;
}

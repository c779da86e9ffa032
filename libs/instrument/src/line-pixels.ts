import { InputError, setting } from '@spicule/messages';
import { LINES } from '@spicule/model';
import { range } from '@spicule/numerics';
import { FEWEST_PIXELS } from './constants';
import type { ExtractOptions } from './options';

/** Mg II h counts as present if there are pixels this far out on both sides of it. */
const LEAST_REACH_A = 0.35;

/**
 * The indices of the wavelengths to keep, [line][pixel]: those of k, and then those of h if it is wanted.
 * @param wavelengthsA ascending, and NaN for a pixel that is not to be used
 */
export function linePixels(
  wavelengthsA: number[],
  { halfRangeA, lines, name }: { halfRangeA: number; lines: ExtractOptions['lines']; name: string },
): number[][] {
  const [k, h] = LINES.map(({ restA }) =>
    range(wavelengthsA.length).filter((i) => Math.abs(wavelengthsA[i] - restA) <= halfRangeA),
  );
  if (lines === 'k') return [k];
  const { restA } = LINES[1];
  const reachA = Math.min(restA - wavelengthsA[h[0]], wavelengthsA[h[h.length - 1]] - restA);
  if (h.length >= FEWEST_PIXELS && reachA >= LEAST_REACH_A) return [k, h];
  if (lines !== 'hk') return [k];
  throw new InputError(
    `${name} does not have Mg II h (${restA} Å) with k: that needs ${FEWEST_PIXELS} pixels, out to ${LEAST_REACH_A} Å on both sides of it.`,
    `Leave out ${setting('lines', 'hk')}.`,
  );
}

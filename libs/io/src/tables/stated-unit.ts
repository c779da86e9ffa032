import { INTENSITY_UNIT } from '@spicule/model';

/** In Å, by the names that people and astropy give the unit of wavelength. */
const PER_LENGTH_A: [RegExp, number][] = [
  [/(?<![a-z])m(A|Å|AA|Angstroms?)(?!\p{L})/u, 1e-3],
  [/\bnm\b|nanomet/i, 10],
  [/\b(um|microns?)\b|[µμ]m/, 1e4],
];
const FOREIGN =
  /\bDN\b|\bSI\b|\bcounts?\b|\bct\b|\badu\b|\bm?W\b|\bJ\b|watt|photon|\bph\b|Hz|Jy|arcsec|(?<![a-z])m[\^*-]*2/i;

export const OUR_UNIT_REMEDY = `Convert them to ${INTENSITY_UNIT}, or give the Level 2 file instead. If they are in that unit, add the line "# units: erg/s/cm2/sr/A".`;

/**
 * What takes intensities from a unit to ours. It is NaN for a unit that cannot be converted, and undefined for words
 * that name none.
 */
export function factorToOurUnit(unit: string): number | undefined {
  if (FOREIGN.test(unit)) return NaN;
  if (!/erg|cgs/i.test(unit)) return undefined;
  const multiple = /^\s*(?:10\s*(?:\^|\*\*)\s*([+-]?\d+)|(\d+(?:\.\d*)?(?:e[+-]?\d+)?))/i.exec(unit);
  const scale = multiple ? Number(multiple[2] ?? `1e${multiple[1]}`) : 1;
  return scale / (PER_LENGTH_A.find(([name]) => name.test(unit))?.[1] ?? 1);
}

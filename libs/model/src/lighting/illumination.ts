import { createHash } from 'node:crypto';
import { type Line, LINES } from '../lines';

/** The intensity that leaves the solar disc, in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. Beyond the table it keeps its edge values. */
export interface Illumination {
  /** Vacuum, ascending. */
  wavelengthsA: number[];
  /** Cosines to the vertical, ascending. */
  mus: number[];
  /** [wavelength][μ] */
  intensities: number[][];
}

/** Identifies an illumination by its numbers, however its file was written. */
export function fingerprintIllumination({ wavelengthsA, mus, intensities }: Illumination): string {
  return createHash('sha256')
    .update(JSON.stringify([wavelengthsA, mus, intensities]))
    .digest('hex');
}

/**
 * How far a table must reach to either side of a line: the Doppler shift of 150 km/s. Cutting FAL-C at 1.5 Å dims a
 * forest with a mean speed of 100 km/s by 0.02%, at 1 Å by 0.8%, and at 0.25 Å makes it 80% too bright.
 */
export const ILLUMINATION_REACH_A = 1.4;

export function linesCovered({ wavelengthsA }: Illumination): Line['name'][] {
  const [first, last] = [wavelengthsA[0], wavelengthsA[wavelengthsA.length - 1]];
  return LINES.filter(({ restA }) => Math.min(restA - first, last - restA) >= ILLUMINATION_REACH_A).map(
    ({ name }) => name,
  );
}

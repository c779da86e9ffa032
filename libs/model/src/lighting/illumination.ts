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

/** The lines that the table has wavelengths on both sides of. */
export function linesCovered({ wavelengthsA }: Illumination): Line['name'][] {
  const [first, last] = [wavelengthsA[0], wavelengthsA[wavelengthsA.length - 1]];
  return LINES.filter(({ restA }) => first < restA && restA < last).map(({ name }) => name);
}

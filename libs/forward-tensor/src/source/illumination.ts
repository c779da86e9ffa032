import { createHash } from 'node:crypto';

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

/** The intensity that leaves the solar disc, in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. */
export interface IlluminationTable {
  /** Vacuum, ascending. */
  wavelengthsA: number[];
  /** Cosines to the vertical, ascending. */
  mus: number[];
  /** [wavelength][μ] */
  intensities: number[][];
}

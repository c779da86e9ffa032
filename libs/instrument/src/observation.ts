import type { Circumstances } from './circumstances';
import type { Instrument, InstrumentView } from './instrument';

/** Noise is `gain` × Poisson(I / `gain`) + Normal(0, `floor`), both in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. */
export interface NoiseLevel {
  gain: number;
  floor: number;
}

/** The profiles at one height, in time order. */
export interface HeightSeries {
  /** Above the photospheric limb. */
  heightMm: number;
  /** One array per profile, on the observation's wavelengths, in erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. All finite. */
  profiles: Float64Array[];
  timesS?: number[];
  /** Along the limb, from any origin. Missing if all profiles were taken at one place. */
  positionsArcsec?: number[];
  /** Marks a row just above another series, whose `heightMm` this is. The two have the same exposures. */
  besideMm?: number;
}

/** One exposure along the slit, to show where the limb and the heights lie. */
export interface SlitView {
  /** Ascending; negative on the disc. */
  heightsMm: number[];
  /** [height][pixel of Mg II k], null where the detector has no value. */
  intensities: (number | null)[][];
}

/** Calibrated off-limb spectra: what every input file becomes. */
export interface Observation {
  /** Vacuum, ascending, within about 1 Å of a line: the pixels of Mg II k, and then any of h. */
  wavelengthsA: number[];
  /** Detector pixels that were summed into each spectral pixel. */
  spectralBinning: number;
  /** By ascending height. */
  series: HeightSeries[];
  /** Missing if the file does not say. */
  noise?: NoiseLevel;
  instrument?: Instrument;
  /** Missing unless the spectra came from a raster. */
  circumstances?: Circumstances;
  slit?: SlitView;
  instrumentView?: InstrumentView;
}

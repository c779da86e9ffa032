import type { Blur, Population, Scattering } from '@spicule/model';
import type { Key } from '@spicule/numerics';

/** One simulation to run. Its result depends on nothing else in its batch. */
export interface Particle {
  /** Forests that stand among each other. */
  populations: Population[];
  /** Under the `nlte` lighting. */
  scattering?: Scattering;
  drawsFieldError?: boolean;
  /** Above the photospheric limb, ascending, and not below the bases. */
  heightsMm: number[];
  /** Multiplies the spectra before noise. */
  intensityScale: number;
  /** Multiplies those of Mg II h once more. */
  hOverK?: number;
  /** Where the rest wavelength lies on the detector's scale, less its true value. */
  wavelengthShiftA: number;
  /** The core of the point-spread function. */
  blur?: Blur<number>;
  key: Key;
}

/** The spectrograph's pixels. */
export interface Detector {
  /** Vacuum, ascending. Each belongs to the nearest line, and a line that has any has at least four. */
  wavelengthsA: number[];
  /** Detector pixels averaged into each of them. */
  spectralBinning: number;
  /** The standard deviation, in these pixels, of a smoothing that the spectra had afterwards. */
  smoothingPixels?: number;
}

/** `gain` × Poisson(I / `gain`) + Normal(0, `floor`), then smoothed along wavelength. */
export interface Noise {
  gain: number;
  floor: number;
  /** An odd number of weights whose squares sum to one. [1] is white noise. */
  taps: number[];
}

// The parts that every model has.
import { INTENSITY_UNIT } from './constants';
import type { Part, Values } from './part';

export const SURFACE_DENSITY: Part<'density'> = {
  name: 'density',
  parameters: {
    density: {
      words: 'Surface density',
      symbol: 'A',
      latex: 'A',
      unit: 'Mm⁻²',
      published: 1,
      limits: [1e-6, 100],
      example: 1,
      prior: { min: 0.05, max: 5 },
      transform: 'log',
    },
  },
};

/** How the instrument may differ from its calibration. */
export const CALIBRATION: Part<'intensity_scale' | 'limb_offset' | 'wavelength_shift' | 'stray_light'> = {
  name: 'calibration',
  parameters: {
    /** Multiplies the spectra before noise. */
    intensity_scale: {
      words: 'Intensity scale',
      symbol: 'k_{I}',
      latex: 'k_I',
      limits: [0.01, 100],
      example: 1,
      prior: { mean: 1, sd: 0.2 },
      transform: 'log',
    },
    /** Is added to every ray's height. */
    limb_offset: {
      words: 'Limb offset',
      symbol: 'δh',
      latex: '\\delta h',
      unit: 'Mm',
      limits: [-20, 20],
      example: 0,
      prior: { mean: 0, sd: 0.2 },
    },
    /** Where a line lies on the observation's scale, less its rest wavelength. */
    wavelength_shift: {
      words: 'Wavelength shift',
      symbol: 'δλ',
      latex: '\\delta\\lambda',
      unit: 'Å',
      limits: [-1, 1],
      example: 0,
    },
    /** Is added to every pixel. */
    stray_light: {
      words: 'Stray light',
      symbol: 'I_{0}',
      latex: 'I_0',
      unit: INTENSITY_UNIT,
      shortUnit: 'cgs/Å',
      limits: [-1e7, 1e7],
      example: 0,
    },
  },
};

/** The `nlte` lighting fits the disc's level too. */
export const isCalibration = (name: string): boolean =>
  Object.hasOwn(CALIBRATION.parameters, name) || name === 'disc_level';

/** The calibration's parameters, by what they do to a simulation. */
export const CALIBRATION_NAMES = {
  intensityScale: 'intensity_scale',
  limbOffsetMm: 'limb_offset',
  wavelengthShiftA: 'wavelength_shift',
  strayLight: 'stray_light',
} as const satisfies Record<string, keyof typeof CALIBRATION.parameters>;

export function calibrationOf(parameters: Values): Values<keyof typeof CALIBRATION_NAMES> {
  return {
    intensityScale: parameters.intensity_scale,
    limbOffsetMm: parameters.limb_offset,
    wavelengthShiftA: parameters.wavelength_shift,
    strayLight: parameters.stray_light,
  };
}

/** Priors that fix what is otherwise fitted, as the paper does. */
export const EXACT_CALIBRATION: Values = { intensity_scale: 1, limb_offset: 0 };

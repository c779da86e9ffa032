// Models of the disc, which give what rasters of it cannot: the other angles, and what is finer than IRIS resolves.
import {
  defaultIllumination,
  FWHM_PER_SD,
  type Illumination,
  LINE_SPREAD_FWHM_A,
  LINES,
} from '@spicule/model';
import { interpolate, mean, range } from '@spicule/numerics';
import { DETECTOR_PIXEL_A } from '../constants';

/** About the width of the observed k₂ peaks. FAL-C's are far narrower, and move with μ, which would dent a real line. */
const SMOOTH_SD_A = 0.09;
const STEPS = range(41).map((k) => (k - 20) / 5);
const BELL = STEPS.map((step) => Math.exp(-0.5 * step ** 2));

export interface Template {
  words: string;
  table: Illumination;
}

export function intensityIn(
  { wavelengthsA, mus, intensities }: Illumination,
  mu: number,
): (wavelengthA: number) => number {
  const spectrum = intensities.map((row) => interpolate(mus, row, mu));
  return (wavelengthA) => interpolate(wavelengthsA, spectrum, wavelengthA);
}

function blurred(table: Illumination, sdA: number): Illumination {
  const byMu = table.mus.map((mu) => intensityIn(table, mu));
  const intensities = table.wavelengthsA.map((wavelengthA) =>
    byMu.map((at) =>
      mean(
        STEPS.map((step) => at(wavelengthA + step * sdA)),
        BELL,
      ),
    ),
  );
  return { ...table, intensities };
}

/** Through the spectrograph, in pixels of this width. */
export function asSeen(table: Illumination, stepA: number): Illumination {
  const binningVariance = Math.max(0, stepA ** 2 - DETECTOR_PIXEL_A ** 2) / 12;
  return blurred(table, Math.sqrt((LINE_SPREAD_FWHM_A / FWHM_PER_SD) ** 2 + binningVariance));
}

export function discTemplates(): Template[] {
  const table = defaultIllumination(LINES.map(({ name }) => name));
  return [
    { words: 'FAL-C', table },
    { words: 'a smoothed FAL-C', table: blurred(table, SMOOTH_SD_A) },
  ];
}

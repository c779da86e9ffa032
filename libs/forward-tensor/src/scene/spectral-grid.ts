import { FWHM_PER_SD, LINE_SPREAD_FWHM_A, nearestLine, REST_WAVELENGTH_A } from '@spicule/model';
import { extent, memoised } from '@spicule/numerics';
import type { Detector } from '../particle';

/**
 * The even wavelength grid on which light is transferred. It is as coarse as the line allows. It serves both lines:
 * a cell is the same velocity in each, and its wavelengths are those of k.
 */
export interface SpectralGrid {
  /** The first cell, from the rest wavelength. */
  startA: number;
  stepA: number;
  cells: number;
  /** Groups of four cells that one hit touches, if it has the width that the grid was made for. */
  window: number;
  /** In Doppler widths from a hit's centre. Beyond, it absorbs too little to count. */
  reach: number;
}

export const SPREAD_A = LINE_SPREAD_FWHM_A / FWHM_PER_SD;
/** Beyond 4.2σ lies 3×10⁻⁵ of the line-spread function. */
const SPREAD_REACH_A = 4.2 * SPREAD_A;

// A sum over a Gaussian of standard deviation σ, at steps h, is off by about exp(−2π²σ²/h²).
/** h/σ for an error of 10⁻³: π √(2 / ln 1000). */
const STEP_PER_SD = 1.69;
/** 1.54σ of the line-spread function, for 2×10⁻⁴. Coarser cells do not resolve it, and are interpolated first. */
export const RESOLVING_STEP_A = 0.033;
/** The cells to either side from which they are interpolated. */
export const SINC_REACH = 7;
/** In Doppler widths. A thin line's transform, exp(−(π / 2h)²) at the Nyquist frequency, is then 5×10⁻⁶. */
const THIN_STEP = 0.45;
/** A hit is followed out to where its depth is exp(−this), or 1.5×10⁻³. */
const WING_FOLDS = 6.5;

/** The kernels take cells in aligned groups of four, so a window loses up to three to where it starts. */
const [GROUP_CELLS, LOST_CELLS, LEAST_GROUPS] = [4, 3, 3];
/** The step may be this much coarser than is wanted, to save a group. */
const STEP_SLACK = 1.1;

/** Offsets of the detector pixels that make one binned and smoothed pixel, the least first. */
export const binOffsetsA = memoised(
  ({ wavelengthsA, spectralBinning, smoothingPixels }: Detector): number[] => {
    const firstLineA = wavelengthsA.filter(
      (wavelengthA) => nearestLine(wavelengthA) === nearestLine(wavelengthsA[0]),
    );
    const pitchA = (firstLineA[firstLineA.length - 1] - firstLineA[0]) / (firstLineA.length - 1);
    const offsets = Array.from({ length: spectralBinning }, (_, k) => (k + 0.5) / spectralBinning - 0.5);
    // Three-point Gauss–Hermite quadrature has the weights 1/6, 4/6 and 1/6.
    const smoothing = smoothingPixels
      ? [-1, 0, 0, 0, 0, 1].map((side) => side * Math.sqrt(3) * smoothingPixels)
      : [0];
    return smoothing.flatMap((shift) => offsets.map((offset) => (shift + offset) * pitchA));
  },
);

export const linesOfPixels = memoised(({ wavelengthsA }: Detector) => wavelengthsA.map(nearestLine));

/** Each pixel's place on the grid's scale. */
export function pixelOffsetsA(detector: Detector, shiftA: number): number[] {
  return linesOfPixels(detector).map(
    ({ restA }, pixel) => REST_WAVELENGTH_A * ((detector.wavelengthsA[pixel] - shiftA) / restA - 1),
  );
}

export function reachA(stepA: number): number {
  return stepA <= RESOLVING_STEP_A ? SPREAD_REACH_A : SINC_REACH * stepA + Math.sqrt(3) * SPREAD_A;
}

/** @param line its width and shift, and roughly the largest depth on a ray: saturation steepens and widens it */
export function spectralGrid(
  detector: Detector,
  line: { widthA: number; shiftA: number; depth: number },
): SpectralGrid {
  const saturation = Math.log1p(line.depth);
  // Aliasing stays near 10⁻³ in one of two ways. Either the step resolves the line times the line-spread function,
  // whose inverse variances add: a thin line's is 2/Δλ_D², and saturation steepens it by about ln τ/Δλ_D².
  const smoothedA = STEP_PER_SD / Math.sqrt(1 / SPREAD_A ** 2 + (2 + saturation) / line.widthA ** 2);
  // Or it resolves the line itself. A saturated one has edges at √(ln τ) widths, where τ falls by e in 1 / (2√(ln τ)).
  const sampledA = line.widthA * Math.min(THIN_STEP, 0.5 / Math.sqrt(saturation));
  const wantedA = Math.max(Math.min(smoothedA, RESOLVING_STEP_A / STEP_SLACK), sampledA);
  // τ exp(−x²) = exp(−WING_FOLDS)
  const reach = Math.sqrt(WING_FOLDS + saturation);
  const windowA = 2 * line.widthA * reach;
  // The window is a whole number of groups, so the step takes up the slack.
  const window = Math.max(
    LEAST_GROUPS,
    Math.ceil((windowA / (STEP_SLACK * wantedA) + LOST_CELLS) / GROUP_CELLS),
  );
  const stepA = windowA / (GROUP_CELLS * window - LOST_CELLS);
  const [firstA, lastA] = extent(pixelOffsetsA(detector, line.shiftA));
  const marginA = reachA(stepA) - binOffsetsA(detector)[0];
  const startA = firstA - marginA;
  const spanA = lastA + marginA - startA;
  return { startA, stepA, cells: Math.floor(spanA / stepA) + 1, window, reach };
}

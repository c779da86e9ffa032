// From the grid's cells to the detector's pixels: the line-spread function, sampling, binning and the scale in one.
import type { Detector } from '../particle';
import { scratchFloats } from './scratch';
import {
  binOffsetsA,
  linesOfPixels,
  pixelOffsetsA,
  reachA,
  RESOLVING_STEP_A,
  SINC_REACH,
  type SpectralGrid,
  SPREAD_A,
} from './spectral-grid';

/** A pixel takes the intensities of its own line. */
export interface Bands {
  pixels: number;
  bandCells: number;
  /** For each pixel, the first cell that reaches it, and then the weights of `bandCells` cells. Any beyond the grid are 0. */
  values: Float32Array;
}

/** Adds to the first `count` weights those of cells from `offset` cells off a centre on, but for a common factor. */
type Kernel = (weights: Float64Array, count: number, offset: number, spreadCells: number) => void;

/** Each weight follows from the one before, which saves the exponentials. */
const gaussian: Kernel = (weights, count, offset, spreadCells) => {
  const sharpness = 1 / (spreadCells * spreadCells);
  const steepening = Math.exp(-sharpness);
  for (let k = 0, weight = 1, ratio = Math.exp(-sharpness * (offset + 0.5)); k < count; k++) {
    weights[k] += weight;
    weight *= ratio;
    ratio *= steepening;
  }
};

function addWindowedSinc(weights: Float64Array, count: number, offset: number, share: number): void {
  const perReach = 1 / (SINC_REACH + 1);
  // The sine is taken of the remainder, so that it keeps its digits where x is nearly 0.
  const whole = Math.round(offset);
  let sine = (Math.sin(Math.PI * (offset - whole)) / Math.PI) * (whole & 1 ? -1 : 1);
  for (let k = 0; k < count; k++, sine = -sine) {
    const x = offset + k;
    const taper = 1 - x * perReach * x * perReach;
    if (taper > 0) weights[k] += share * (x === 0 ? 1 : (taper * taper * taper * taper * sine) / x);
  }
}

/**
 * The line-spread function by three-point Gauss–Hermite quadrature, over the band-limited interpolant.
 * Its nodes are 0 and ±√3σ, with the weights 4/6 and 1/6.
 */
const interpolated: Kernel = (weights, count, offset, spreadCells) => {
  addWindowedSinc(weights, count, offset, 4);
  addWindowedSinc(weights, count, offset - Math.sqrt(3) * spreadCells, 1);
  addWindowedSinc(weights, count, offset + Math.sqrt(3) * spreadCells, 1);
};

/** Its values are scratch. */
export function instrumentBands(
  { startA, stepA, cells }: SpectralGrid,
  detector: Detector,
  { shiftA, scale, hOverK = 1 }: { shiftA: number; scale: number; hOverK?: number },
): Bands {
  const addWeights = stepA <= RESOLVING_STEP_A ? gaussian : interpolated;
  const [pixelsA, offsetsA] = [pixelOffsetsA(detector, shiftA), binOffsetsA(detector)];
  const reach = reachA(stepA) / stepA;
  const bandCells = Math.floor(2 * reach - (2 * offsetsA[0]) / stepA) + 1;
  const values = scratchFloats(pixelsA.length * (1 + bandCells)).fill(0);
  const [weights, lines] = [new Float64Array(bandCells), linesOfPixels(detector)];
  pixelsA.forEach((pixelA, pixel) => {
    const sensitivity = scale * (lines[pixel].name === 'h' ? hOverK : 1);
    const band = pixel * (1 + bandCells);
    const start = (values[band] = Math.max(0, Math.ceil((pixelA + offsetsA[0] - startA) / stepA - reach)));
    for (const offsetA of offsetsA) {
      const centre = (pixelA + offsetA - startA) / stepA;
      const first = Math.max(start, Math.ceil(centre - reach));
      const count = Math.min(cells, start + bandCells, Math.floor(centre + reach) + 1) - first;
      addWeights(weights, count, first - centre, SPREAD_A / stepA);
      let total = 0;
      for (let k = 0; k < count; k++) total += weights[k];
      const factor = sensitivity / (total * offsetsA.length);
      for (let k = 0, at = band + 1 + first - start; k < count; weights[k++] = 0)
        values[at + k] += factor * weights[k];
    }
  });
  return { pixels: pixelsA.length, bandCells, values };
}

/**
 * Writes the weights of some pixels into a matrix of [cell][pixel], whose other entries stay.
 * @param firstCell the cell of the matrix's first row
 */
export function spreadBands(
  { bandCells, values }: Bands,
  matrix: Float32Array,
  { firstPixel = 0, pixels, firstCell = 0 }: { firstPixel?: number; pixels: number; firstCell?: number },
): void {
  for (let pixel = 0; pixel < pixels; pixel++) {
    const band = (firstPixel + pixel) * (1 + bandCells);
    let at = (values[band] - firstCell) * pixels + pixel;
    for (let k = 1; k <= bandCells && at < matrix.length; k++, at += pixels)
      if (at >= 0) matrix[at] = values[band + k];
  }
}

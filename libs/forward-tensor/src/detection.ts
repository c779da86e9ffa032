import { childKey, type Key, range } from '@spicule/numerics';
import type { Noise } from './particle';

/** How the instrument records one simulation. */
export interface Detection {
  key: Key;
  /** Its taps have one length in a batch. */
  noise: Noise;
  /** For each height, the correlation of its noise with the height before it, in the same exposure. */
  rowCorrelations?: number[];
  /** [height][pixel]: scattered light that was subtracted. Only its photon noise is left. */
  removedLight?: Float32Array;
  /** [height][pixel]: added to every profile, without noise. */
  background?: Float32Array;
  /** Added to every pixel, with its photon noise. */
  strayLight: number;
}

/** A detection as the kernels of every back end take it. */
export interface Readout {
  key: Key;
  gain: number;
  taps: number[];
  /** Whether the spicules' photons are counted one by one. If not, all noise is Gaussian. */
  countsPhotons: boolean;
  /** One for each height; the first is 0. */
  rowCorrelations: number[];
  /** [height][pixel]: the variance and the mean of a pixel that sees no spicule. */
  emptyVariance: Float32Array;
  emptyLevel: Float32Array;
}

/** With more read noise than this the sum is Gaussian, with a skewness below 0.13 at any intensity. */
const GAUSSIAN_ABOVE_PHOTONS = 3;

export function readoutOf(detection: Detection, heights: number, pixels: number): Readout {
  const { noise, removedLight, background, strayLight } = detection;
  const size = heights * pixels;
  if ([removedLight, background].some((light) => light && light.length !== size))
    throw new RangeError(`A detection's light must have ${heights} heights × ${pixels} pixels.`);
  const variance = noise.floor ** 2 + noise.gain * Math.max(0, strayLight);
  const emptyVariance = new Float32Array(size).fill(variance);
  const emptyLevel = new Float32Array(size).fill(strayLight);
  if (removedLight)
    for (let i = 0; i < size; i++) emptyVariance[i] += noise.gain * Math.max(0, removedLight[i]);
  if (background) for (let i = 0; i < size; i++) emptyLevel[i] += background[i];
  const rowCorrelations = range(heights).map((h) => (h > 0 ? (detection.rowCorrelations?.[h] ?? 0) : 0));
  return {
    key: childKey(detection.key, 'noise'),
    gain: noise.gain,
    taps: noise.taps,
    // Rows that share noise were resampled, and hold no whole counts.
    countsPhotons:
      variance < (GAUSSIAN_ABOVE_PHOTONS * noise.gain) ** 2 && rowCorrelations.every((rho) => rho === 0),
    rowCorrelations,
    emptyVariance,
    emptyLevel,
  };
}

export interface Exposure {
  readouts: Readout[];
  /** [height][profile]: the forest that each shows. */
  forestOf: number[][];
}

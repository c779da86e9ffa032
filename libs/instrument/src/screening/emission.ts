// The light of Mg II k along the slit above the limb, in which prominences and jets are sought.
import { REST_WAVELENGTH_A } from '@spicule/model';
import { median, range, sum } from '@spicule/numerics';
import { intensityPerDn, spectralBinning } from '../detector/calibration';
import { columnsWhere, type Exposure, readDn } from '../exposure';
import type { Scene } from '../limb/scene';
import { headerHeight, rowsBetween } from '../limb/slit';

/** The slit is averaged in pieces of about this length. */
export const PIECE_ARCSEC = 0.5;
/** Below this, the disc's own light is in the way. */
export const LOWEST_ARCSEC = 2.5;
/** 250 km/s. The subordinate Mg II lines start beyond. */
const REACH_A = 2.3;
/** The dark level is taken beyond this, on the side that has less light. */
const WINGS_A = 1.2;

export interface Emission {
  exposure: Exposure;
  /** Of each piece, in the slit's order. */
  heightsArcsec: Float32Array;
  /** Integrated over wavelength, in erg s⁻¹ cm⁻² sr⁻¹. NaN where the piece has no values. */
  intensities: Float32Array;
}

const [BLUE, LINE, RED] = [0, 1, 2];

/**
 * The light above the dark level, summed over the columns. The median of three rows leaves out cosmic rays.
 * @param parts of the spectrum that the columns are in
 */
function lineDn(frame: Float64Array[], row: number, parts: Uint8Array): number {
  const [below, at, above] = frame.slice(row - 1, row + 2);
  const [totals, counts] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (let i = 0; i < parts.length; i++) {
    const middle = Math.max(Math.min(below[i], at[i]), Math.min(Math.max(below[i], at[i]), above[i]));
    if (Number.isNaN(middle)) continue;
    totals[parts[i]] += middle;
    counts[parts[i]]++;
  }
  const wingsDn = [BLUE, RED].filter((side) => counts[side] > 0).map((side) => totals[side] / counts[side]);
  const darkDn = wingsDn.length > 0 ? Math.min(...wingsDn) : 0;
  return sum(counts) > parts.length / 2 ? sum(totals) - sum(counts) * darkDn : NaN;
}

export function measureEmission({ limb, detector }: Scene, exposure: Exposure, topArcsec: number): Emission {
  const { raster } = exposure;
  const limbArcsec = limb(exposure);
  const rows = rowsBetween(exposure, limbArcsec + LOWEST_ARCSEC, limbArcsec + topArcsec) ?? {
    first: 0,
    count: 0,
  };
  // The line-spread function is two pixels wide, so every second one gives the integral.
  const skip = spectralBinning(raster) === 1 ? 2 : 1;
  const columns = columnsWhere(
    raster,
    (wavelengthA) => Math.abs(wavelengthA - REST_WAVELENGTH_A) < REACH_A,
  ).filter((column) => column % skip === 0);
  const parts = Uint8Array.from(columns, (column) => {
    const offsetA = raster.wavelengthsA[column] - REST_WAVELENGTH_A;
    return offsetA < -WINGS_A ? BLUE : offsetA > WINGS_A ? RED : LINE;
  });
  const frame = readDn(exposure, rows, columns);
  const stride = Math.max(1, Math.round(PIECE_ARCSEC / raster.stepArcsec));
  const centres = range(Math.max(0, Math.floor((rows.count - 2) / stride))).map(
    (piece) => 1 + piece * stride,
  );
  const perDn = skip * raster.stepA * intensityPerDn(exposure);
  const intensities = centres.map((centre) =>
    detector.isShaded(raster, rows.first + centre) ? NaN : perDn * lineDn(frame, centre, parts),
  );
  return {
    exposure,
    heightsArcsec: Float32Array.from(
      centres,
      (centre) => headerHeight(exposure, rows.first + centre) - limbArcsec,
    ),
    intensities: Float32Array.from(intensities),
  };
}

export const stepOf = (heightArcsec: number): number =>
  Math.max(0, Math.round((heightArcsec - LOWEST_ARCSEC) / PIECE_ARCSEC));
export const heightOfStep = (step: number): number => LOWEST_ARCSEC + step * PIECE_ARCSEC;

/** The intensities of many exposures, [step in height][piece], in time order. */
export function byHeight(emissions: Emission[]): number[][] {
  const steps: number[][] = [];
  for (const { heightsArcsec, intensities } of emissions) {
    intensities.forEach((intensity, piece) => {
      if (!Number.isNaN(intensity)) (steps[stepOf(heightsArcsec[piece])] ??= []).push(intensity);
    });
  }
  return Array.from(steps, (values = []) => values);
}

/** By step in height, and NaN where the slit never was. */
export function usualEmission(emissions: Emission[]): number[] {
  return byHeight(emissions).map(median);
}

// What the measurements are made on: frames of data numbers, with their times and pointing.
import { counted } from '@spicule/messages';
import { range } from '@spicule/numerics';

/** A stretch of an axis, counted from 0. */
export interface Span {
  first: number;
  count: number;
}

/** The frames of one file around Mg II k. */
export interface Raster {
  name: string;
  /** The same for all files whose exposures follow each other in one series. */
  observation: string;
  /** The number of IRIS's observing program. */
  obsid?: string;
  startMs: number;
  distanceM: number;
  solarRadiusArcsec: number;
  /** Vacuum, of evenly spaced columns. NaN for a column between two windows. */
  wavelengthsA: number[];
  stepA: number;
  /** Pixels along the slit. */
  rows: number;
  stepArcsec: number;
  /** How many detector pixels the camera summed into one, if the file says. */
  onBoardBinning?: number;
  /** Whether the slit moves from one exposure to the next. */
  isScan: boolean;
  /** [row][column], flat, and NaN where a pixel is missing. */
  readDn(exposure: number, rows: Span, columns: number[]): Float64Array;
}

export interface Exposure<File extends Raster = Raster> {
  raster: File;
  /** In its file, from 0. */
  index: number;
  /** Since the file's start. */
  timeS: number;
  /** 0 for a missing exposure. */
  durationS: number;
  /** Where the header puts row 0, in arcsec from the centre of the disc. */
  origin: [x: number, y: number];
  /** From one row to the next, in arcsec. */
  step: [x: number, y: number];
}

export function startedMs({ raster, timeS }: Exposure): number {
  return raster.startMs + 1000 * timeS;
}

/** DN, one array a row, and NaN where a pixel is missing. */
export function readDn({ raster, index }: Exposure, rows: Span, columns: number[]): Float64Array[] {
  const dn = raster.readDn(index, rows, columns);
  return range(rows.count).map((row) => dn.subarray(row * columns.length, (row + 1) * columns.length));
}

/** The columns whose wavelengths pass a test. */
export function columnsWhere({ wavelengthsA }: Raster, test: (wavelengthA: number) => boolean): number[] {
  return range(wavelengthsA.length).filter((column) => test(wavelengthsA[column]));
}

export function nameOf(exposures: Exposure[]): string {
  const others = new Set(exposures.map(({ raster }) => raster)).size - 1;
  return exposures[0].raster.name + (others > 0 ? ` (with ${counted(others, 'other file')})` : '');
}

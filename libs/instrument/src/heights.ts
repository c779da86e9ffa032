import { BASE_HEIGHT_MM } from '@spicule/model';
import { range, roundTo } from '@spicule/numerics';
import { DETECTOR_PIXEL_ARCSEC, RADIANS_PER_ARCSEC } from './constants';

/** A height above the photospheric limb. */
export interface Height {
  value: number;
  unit: 'arcsec' | 'Mm';
}

/** Every row from one height to another. Without a top, it goes on to where the line fades. */
export interface HeightRange {
  from: Height;
  to?: Height;
}

export const MOST_HEIGHTS = 200;

/** It begins three errors of the limb above the spicules' bases, so that the limb is free to move either way. */
export const WHOLE_SLIT: HeightRange = { from: { value: BASE_HEIGHT_MM + 0.6, unit: 'Mm' } };

/** The paper's five. */
export const DEFAULT_HEIGHTS: Height[] = [4.6, 6.6, 8.6, 10.7, 12.7].map((value) => ({
  value,
  unit: 'arcsec',
}));

/** From IRIS to the Sun during the paper's observation. */
export const PAPER_DISTANCE_M = 1.479e11;

export function mmPerArcsec(distanceM: number): number {
  return (distanceM * RADIANS_PER_ARCSEC) / 1e6;
}

/** Without a raster, angles are taken at the paper's distance and rounded to 0.01 Mm. */
export function heightInMm({ value, unit }: Height): number {
  return unit === 'Mm' ? value : roundTo(value * mmPerArcsec(PAPER_DISTANCE_M), 2);
}

export function heightsInMm(heights: Height[]): number[] {
  return heights.map(heightInMm);
}

/** The heights of unbinned pixels, at the paper's distance. */
export function rowsInMm({ from, to }: Required<HeightRange>): number[] {
  const stepMm = DETECTOR_PIXEL_ARCSEC * mmPerArcsec(PAPER_DISTANCE_M);
  const count = Math.floor((heightInMm(to) - heightInMm(from)) / stepMm) + 1;
  return range(count).map((row) => roundTo(heightInMm(from) + row * stepMm, 3));
}

export function formatHeight({ value, unit }: Height): string {
  return unit === 'Mm' ? `${value} Mm` : `${value}″`;
}

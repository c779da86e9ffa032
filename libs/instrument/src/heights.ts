import { roundTo } from '@spicule/numerics';
import { RADIANS_PER_ARCSEC } from './constants';

/** A height above the photospheric limb. */
export interface Height {
  value: number;
  unit: 'arcsec' | 'Mm';
}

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

export function formatHeight({ value, unit }: Height): string {
  return unit === 'Mm' ? `${value} Mm` : `${value}″`;
}

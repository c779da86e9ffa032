import type { Survey } from '../detector/survey';
import type { Exposure } from '../exposure';
import { type Height, mmPerArcsec } from '../heights';
import type { Limb } from './limb';
import { headerHeight } from './slit';

/** An observation with its detector surveyed and its limb placed. */
export interface Scene {
  exposures: Exposure[];
  detector: Survey;
  limb: Limb;
}

export function toArcsec({ value, unit }: Height, { raster }: Exposure): number {
  return unit === 'arcsec' ? value : value / mmPerArcsec(raster.distanceM);
}

export function trueHeightMm(exposure: Exposure, row: number, limb: Limb): number {
  return (headerHeight(exposure, row) - limb(exposure)) * mmPerArcsec(exposure.raster.distanceM);
}

import { InputError } from '@spicule/messages';
import { REST_WAVELENGTH_A } from '@spicule/model';
import { interpolate } from '@spicule/numerics';
import areaTable from '../../data/iris-effective-area.csv';
import { DETECTOR_PIXEL_A, DETECTOR_PIXEL_ARCSEC, RADIANS_PER_ARCSEC } from '../constants';
import type { Exposure, Raster } from '../exposure';

export const PHOTONS_PER_DN = 18;
export const READ_NOISE_DN = 1.2;
export const SATURATED_DN = 16182;
const SLIT_WIDTH_ARCSEC = 1 / 3;
/** hc/λ */
const PHOTON_ERG = 1.98644586e-8 / REST_WAVELENGTH_A;
const LAUNCH = '2013-06-28';
const YEAR_MS = 365.25 * 86_400_000;

const areas = [...areaTable.matchAll(/^([\d-]+),([\d.]+),([\d.]+)/gm)];
const datesMs = areas.map(([, date]) => Date.parse(date));
const areasCm2 = areas.map(([, , area]) => Number(area));
const hOverK = areas.map(([, , , ratio]) => Number(ratio));

/** The response keeps one value from this date on. */
export const LAST_DECAY_MS = datesMs[areasCm2.findLastIndex((area) => area !== areasCm2.at(-1)) + 1];
/** In ln area. It fell by 0.08 a year over the mission, and by 0.22 a year in the last 14 months that were followed. */
const UNKNOWN_DECAY_PER_YEAR = 0.15;
/** The response gives the ratio of h's sensitivity to k's to about this, and our table rounds it so. */
export const H_OVER_K_RELATIVE_SD = 0.01;

export function checkDate({ name, startMs }: Raster): void {
  if (startMs >= Date.parse(LAUNCH)) return;
  throw new InputError(
    `${name} is dated ${new Date(startMs).toISOString().slice(0, 10)}, before IRIS was launched, so it cannot be calibrated.`,
    'Give the file as the IRIS archive serves it, or mend its STARTOBS.',
  );
}

export function effectiveAreaCm2(timeMs: number): number {
  return interpolate(datesMs, areasCm2, timeMs);
}

/** The error in ln area that a decay since the response's end may have added. */
export function unknownDecay(timeMs: number): number {
  return (UNKNOWN_DECAY_PER_YEAR * Math.max(0, timeMs - LAST_DECAY_MS)) / YEAR_MS;
}

/** The count rate that an intensity gives at Mg II h, over that at k. */
export function sensitivityAtH(timeMs: number): number {
  return interpolate(datesMs, hOverK, timeMs);
}

/** In erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. */
export function intensityPerDn({ raster, durationS }: Exposure): number {
  const steradians = raster.stepArcsec * SLIT_WIDTH_ARCSEC * RADIANS_PER_ARCSEC ** 2;
  return (
    (PHOTONS_PER_DN * PHOTON_ERG) / (effectiveAreaCm2(raster.startMs) * raster.stepA * steradians) / durationS
  );
}

/** Detector pixels in one pixel of the spectrum. */
export function spectralBinning({ stepA }: Raster): number {
  return Math.max(1, Math.round(stepA / DETECTOR_PIXEL_A));
}

/** Detector pixels in one pixel of the file. */
export function totalBinning({ stepA, stepArcsec }: Raster): number {
  return (stepA / DETECTOR_PIXEL_A) * (stepArcsec / DETECTOR_PIXEL_ARCSEC);
}

/** The camera's pixels in one pixel of the file. It is 1 unless the file was binned or thinned after the download. */
export function groundBinning(raster: Raster): number {
  const factor = totalBinning(raster) / (raster.onBoardBinning ?? totalBinning(raster));
  return Math.abs(factor - 1) < 0.05 ? 1 : factor;
}

/** The camera reads a sum of pixels once. Pixels that are summed later each bring their own read noise. */
export function readNoiseDn(raster: Raster): number {
  return READ_NOISE_DN * Math.sqrt(groundBinning(raster));
}

export function noiseDn(levelDn: number, readDn: number): number {
  return Math.sqrt(readDn ** 2 + Math.max(0, levelDn) / PHOTONS_PER_DN);
}

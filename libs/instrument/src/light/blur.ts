import { DETECTOR_PIXEL_ARCSEC } from '../constants';
import type { Raster } from '../exposure';
import { mmPerArcsec, PAPER_DISTANCE_M } from '../heights';
import { type Instrument, type Measured, rounded } from '../instrument';
import { CORE } from './psf';

/** The core's peak, with a full width at half maximum of 0.32″, seen through a slit that is 1/3″ wide. */
const ACROSS_SLIT_SD_ARCSEC = 0.167;
/** The core is no Gaussian, and its width across the slit has not been measured. */
const RELATIVE_ERROR = { across: 0.15, along: 0.1 };

/** @param cosine between the slit and the vertical */
export function blurMm(
  { stepArcsec, distanceM }: Pick<Raster, 'stepArcsec' | 'distanceM'>,
  cosine: number,
): NonNullable<Instrument['blurMm']> {
  const alongSlit = Math.sqrt(CORE.sdArcsec ** 2 + (stepArcsec ** 2 - DETECTOR_PIXEL_ARCSEC ** 2) / 12);
  const sine = Math.sqrt(Math.max(0, 1 - cosine ** 2));
  const inMm = (arcsec: number, error: number): Measured => {
    const value = arcsec * mmPerArcsec(distanceM);
    return rounded({ value, sd: error * value }, 3);
  };
  return {
    across: inMm(Math.hypot(sine * alongSlit, cosine * ACROSS_SLIT_SD_ARCSEC), RELATIVE_ERROR.across),
    along: inMm(Math.hypot(cosine * alongSlit, sine * ACROSS_SLIT_SD_ARCSEC), RELATIVE_ERROR.along),
  };
}

/** For an upright slit with unbinned pixels. */
export const IRIS_BLUR_MM = blurMm({ stepArcsec: DETECTOR_PIXEL_ARCSEC, distanceM: PAPER_DISTANCE_M }, 1);

import { InputError } from '@spicule/messages';
import { groupBy, median } from '@spicule/numerics';
import { groundBinning, totalBinning } from '../detector/calibration';
import { type Exposure, nameOf, startedMs } from '../exposure';
import type { Measured } from '../instrument';
import { AS_SERVED } from './data-numbers';

/** Halfway between one readout and two, as a ratio of read noise. */
const MOST_READ_NOISE = (1 + Math.SQRT2) / 2;

/**
 * A sum of n exposures is n times as bright, and only its read noise, which is √n times the nominal one, shows it.
 * @param readNoise measured, over the nominal one
 */
export function checkNotSummed(exposures: Exposure[], readNoise: Measured): void {
  const { raster } = exposures[0];
  // A file that does not state the camera's binning may have had all of it done later.
  const allowed = Math.sqrt(raster.onBoardBinning ? 1 : totalBinning(raster) / groundBinning(raster));
  if (readNoise.value - 2 * readNoise.sd < MOST_READ_NOISE * allowed) return;
  const room = [...groupBy(exposures, (exposure) => exposure.raster).values()].flatMap((ofFile) =>
    ofFile.slice(1).map((next, i) => (startedMs(next) - startedMs(ofFile[i])) / (1000 * next.durationS)),
  );
  if (median(room) < 2) return;
  throw new InputError(
    `${nameOf(exposures)} seems to hold sums of ${Math.max(2, Math.round(readNoise.value ** 2))} exposures, with the exposure time of one: its read noise is ${readNoise.value.toFixed(2)} times the nominal one.`,
    `${AS_SERVED}, or add up the exposure times (EXPTIMEN) too.`,
  );
}

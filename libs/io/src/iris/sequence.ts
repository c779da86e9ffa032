import { type Raster, startedMs, without } from '@spicule/instrument';
import { InputError } from '@spicule/messages';
import { median, range, spreadEvenly } from '@spicule/numerics';
import type { ByteSource } from '../files/byte-source';
import { damaged } from '../fits/header';
import { LIMITS } from '../limits';
import type { ReadOptions } from '../read-options';
import { type FileExposure, readExposures } from './exposures';
import { checkOneObservation } from './observations';
import { onlyRasters } from './other-files';
import { openRaster, type RasterFile } from './raster';

/** An exposure this many times shorter than most is too noisy to share their noise level. */
const SHORTEST_SHARE = 1 / 4;
const COMPARED_COLUMNS = 32;

/** Pixels are never interpolated, so all files must share theirs. A window may start at another pixel. */
function checkSamePixels(raster: Raster, first: Raster): void {
  const shift = (raster.wavelengthsA[0] - first.wavelengthsA[0]) / first.stepA;
  const sameSize = Math.abs(raster.stepA / first.stepA - 1) < 1e-3 && raster.stepArcsec === first.stepArcsec;
  if (sameSize && Math.abs(shift - Math.round(shift)) < 0.05) return;
  throw new InputError(
    `${raster.name} and ${first.name} differ in their ${sameSize ? 'wavelengths' : 'binning'}.`,
    'They seem to be different observations. Give the files of one at a time.',
  );
}

function readAll(rasters: RasterFile[]): FileExposure[] {
  const exposures: FileExposure[] = [];
  for (const raster of rasters) {
    checkSamePixels(raster, rasters[0]);
    for (const exposure of readExposures(raster)) exposures.push(exposure);
    if (exposures.length > LIMITS.exposures) {
      throw new InputError(
        `${raster.name} brings the input above ${LIMITS.exposures} exposures.`,
        'Give fewer.',
      );
    }
  }
  return exposures;
}

function isPlaced({ timeS, origin, step }: FileExposure): boolean {
  return Math.abs(timeS) < 1e8 && [...origin, ...step].every((arcsec) => Math.abs(arcsec) < 1e4);
}

/** Whether two exposures have the same pointing, and the same values all along the slit. */
function areTwins(a: FileExposure, b: FileExposure): boolean {
  if (Math.hypot(a.origin[0] - b.origin[0], a.origin[1] - b.origin[1]) > 0.01) return false;
  const rows = { first: 0, count: Math.min(a.raster.rows, b.raster.rows) };
  const columns = spreadEvenly(range(a.raster.wavelengthsA.length), COMPARED_COLUMNS);
  // A copy may have been cropped.
  const shift = Math.round((a.raster.wavelengthsA[0] - b.raster.wavelengthsA[0]) / a.raster.stepA);
  const second = b.raster.readDn(
    b.index,
    rows,
    columns.map((column) => column + shift),
  );
  return a.raster.readDn(a.index, rows, columns).every((dn, i) => !(Math.abs(dn - second[i]) > 0.25));
}

function isGivenTwice(exposures: FileExposure[], i: number): boolean {
  const exposure = exposures[i];
  for (let j = i - 1; j >= 0 && startedMs(exposures[j]) === startedMs(exposure); j--)
    if (exposures[j].raster !== exposure.raster && areTwins(exposures[j], exposure)) return true;
  return false;
}

/** The exposures of all files that their headers call usable, in time order. */
export function listExposures(
  sources: ByteSource[],
  notes: string[],
  { pool }: ReadOptions = {},
): FileExposure[] {
  const rasters = onlyRasters(sources, notes).map((source) => openRaster(source));
  checkOneObservation(rasters, notes, pool);
  let exposures = readAll(rasters);
  if (exposures.length === 0) throw damaged(rasters[0].name, 'it has no exposures');
  const drop = (reason: string, isBad: (exposure: FileExposure, i: number) => boolean): void => {
    exposures = without(exposures, notes, reason, isBad);
  };
  drop('missing (no exposure time)', ({ durationS }) => !(durationS > 1e-3 && durationS < 1e4));
  drop('no time or pointing in the header', (exposure) => !isPlaced(exposure));
  exposures.sort((a, b) => startedMs(a) - startedMs(b));
  drop('given twice', (_, i) => isGivenTwice(exposures, i));
  const shortestS = SHORTEST_SHARE * median(exposures.map(({ durationS }) => durationS));
  drop(`shorter than ${shortestS.toFixed(2)} s, and so too noisy`, ({ durationS }) => durationS < shortestS);
  return exposures;
}

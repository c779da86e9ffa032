import { InputError, listed, setting } from '@spicule/messages';
import { extent, mean, range } from '@spicule/numerics';
import { type Exposure, nameOf } from '../exposure';
import { DEFAULT_HEIGHTS, formatHeight, type Height, mmPerArcsec } from '../heights';
import { type Scene, toArcsec, trueHeightMm } from '../limb/scene';
import { headerHeight, headerReach, nearestRow, rowsNear } from '../limb/slit';

/** A row that stands for one height. */
export interface RowPick {
  exposure: Exposure;
  row: number;
  heightMm: number;
}

/** Places along the limb that are this far apart see other spicules: few are as wide. */
const INDEPENDENT_ARCSEC = 2;
/** A row has a height if it lies within this many pixels of it. */
const TOLERANCE_PIXELS = 0.51;
/** A height under a fiducial mark or a dark spot moves by up to ten pixels. */
const DETOURS = [0, ...range(10, 1).flatMap((pixels) => [-pixels, pixels])];

/**
 * The shift from a height to the middle of a pixel. A height between two rows would otherwise flit between
 * them at the slightest jitter, and the steep fall of intensity would pass for variance of the spicules.
 */
export function shiftToPixel(scene: Scene, height: Height): number {
  const pixel = scene.exposures[0].raster.stepArcsec;
  const phases = scene.exposures.flatMap((exposure) => {
    const target = toArcsec(height, exposure) + scene.limb(exposure);
    const missPixels = (headerHeight(exposure, nearestRow(exposure, target)) - target) / pixel;
    return Math.abs(missPixels) < TOLERANCE_PIXELS ? [2 * Math.PI * missPixels] : [];
  });
  const [cosine, sine] = [mean(phases.map(Math.cos)), mean(phases.map(Math.sin))];
  return Math.hypot(cosine, sine) > 0.2 ? (Math.atan2(sine, cosine) * pixel) / (2 * Math.PI) : 0;
}

/** The stretches of height that the slit covers, ascending. A coarse scan along the limb has one for each step. */
function coveredArcsec({ exposures, limb }: Scene): number[][] {
  const reaches = exposures
    .map((exposure) => headerReach(exposure).map((arcsec) => arcsec - limb(exposure)))
    .sort(([a], [b]) => a - b);
  const covered = [reaches[0]];
  for (const [least, greatest] of reaches) {
    const last = covered[covered.length - 1];
    if (least > last[1] + exposures[0].raster.stepArcsec) covered.push([least, greatest]);
    else last[1] = Math.max(last[1], greatest);
  }
  return covered;
}

function offTheSlit(scene: Scene, height: Height): InputError {
  const { exposures } = scene;
  const covered = coveredArcsec(scene);
  const [least, greatest] = extent(covered.flat());
  const [wanted, name] = [toArcsec(height, exposures[0]), nameOf(exposures)];
  if (wanted > least && wanted < greatest && covered.length > 1) {
    // The slit is level at its lowest, and so has the most places just above that.
    const steps = covered
      .map(([low, high]) => Math.min(low + exposures[0].raster.stepArcsec / 2, (low + high) / 2))
      .filter((arcsec) => arcsec > 0)
      .map((arcsec) => arcsec.toFixed(2));
    const likeDefaults = steps
      .filter((arcsec) => Number(arcsec) > DEFAULT_HEIGHTS[0].value - 1)
      .slice(0, DEFAULT_HEIGHTS.length);
    return new InputError(
      `${name}: the height ${formatHeight(height)} falls between the steps of the scan, which reach ${
        listed(
          steps.map((arcsec) => `${arcsec}″`),
          20,
        ) || 'none'
      } above the limb.`,
      `Choose among those with ${setting('heights')}${likeDefaults.length > 0 ? `, as in ${setting('heights', likeDefaults.join(','))}` : ''}.`,
    );
  }
  const inMm = (arcsec: number): string => (arcsec * mmPerArcsec(exposures[0].raster.distanceM)).toFixed(1);
  return new InputError(
    `${name}: the height ${formatHeight(height)} is off the slit, which spans ${least.toFixed(1)}″ to ${greatest.toFixed(1)}″ (${inMm(least)} to ${inMm(greatest)} Mm) above the limb.`,
    greatest > 0
      ? `Choose other heights with ${setting('heights')}.`
      : 'Choose an observation across the limb.',
  );
}

/** The rows with a header height that are independent of each other. The nearest to it are taken first. */
function independentRows(exposure: Exposure, heightArcsec: number): number[] {
  const { stepArcsec } = exposure.raster;
  const miss = (row: number): number => Math.abs(headerHeight(exposure, row) - heightArcsec);
  const rows: number[] = [];
  for (const row of rowsNear(exposure, heightArcsec, TOLERANCE_PIXELS * stepArcsec).sort(
    (a, b) => miss(a) - miss(b),
  )) {
    if (rows.every((other) => Math.abs(other - row) * stepArcsec >= INDEPENDENT_ARCSEC)) rows.push(row);
  }
  return rows.sort((a, b) => a - b);
}

/**
 * The whole pixels to take for a height: interpolation would change the noise.
 * @returns [exposure][place]. A slit across the limb has one place, and a slit along it several.
 */
export function pickRows(scene: Scene, height: Height): RowPick[][] {
  const { exposures, detector, limb } = scene;
  const shiftArcsec = shiftToPixel(scene, height);
  let best: RowPick[][] = [];
  let mostPicks = 0;
  for (const detour of DETOURS) {
    const rows = exposures.map((exposure) =>
      independentRows(
        exposure,
        toArcsec(height, exposure) + shiftArcsec + detour * exposure.raster.stepArcsec + limb(exposure),
      ),
    );
    const reached = rows.flat().length;
    if (detour === 0 && reached === 0) throw offTheSlit(scene, height);
    const picks = exposures.map((exposure, i) =>
      rows[i]
        .filter((row) => !detector.isShaded(exposure.raster, row))
        .map((row) => ({ exposure, row, heightMm: trueHeightMm(exposure, row, limb) })),
    );
    const count = picks.flat().length;
    if (count > mostPicks) [best, mostPicks] = [picks, count];
    if (count > 0.8 * reached) break;
  }
  if (mostPicks > 0) return best;
  throw new InputError(
    `${nameOf(exposures)}: all rows near the height ${formatHeight(height)} lie under a fiducial mark or a dark spot.`,
    `Choose other heights with ${setting('heights')}.`,
  );
}

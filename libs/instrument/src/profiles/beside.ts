// The rows just above a height see partly the same spicules, and so measure their radius.
import { mean } from '@spicule/numerics';
import { mmPerArcsec } from '../heights';
import { type Scene, trueHeightMm } from '../limb/scene';
import { verticalCosine } from '../limb/slit';
import type { RowPick } from './rows';

export const BESIDE_MM = [0.24, 0.6];
/** On a slit that leans further from the vertical, those rows lie to the side as well, which the model lacks. */
const STEEPEST_LEAN_DEG = 15;
/** A row is taken if this share of the exposures have it. */
const LEAST_SHARE = 0.8;

/** The cosine between the slit and the vertical at these picks. */
export function uprightness(picks: RowPick[]): number {
  return mean(picks.map(({ exposure, row }) => Math.abs(verticalCosine(exposure, row))));
}

/** The row that is some rows higher in the same exposure, unless it is off the slit or shaded. */
export function pickAbove({ detector, limb }: Scene, pick: RowPick, rowsUp: number): RowPick | undefined {
  const { exposure } = pick;
  const row = pick.row + rowsUp * Math.sign(verticalCosine(exposure, pick.row));
  if (row < 0 || row >= exposure.raster.rows || detector.isShaded(exposure.raster, row)) return undefined;
  return { exposure, row, heightMm: trueHeightMm(exposure, row, limb) };
}

/**
 * For each height, how many rows above it the rows beside it lie.
 * @param picks [height][pick]
 * @param topMm the greatest height at which the slit has values
 */
export function chooseBeside(scene: Scene, picks: RowPick[][], topMm: number, notes: string[]): number[][] {
  const cosine = uprightness(picks.flat());
  const leanDeg = (Math.acos(Math.min(1, cosine)) * 180) / Math.PI;
  if (leanDeg > STEEPEST_LEAN_DEG) {
    notes.push(
      `Took no rows beside the heights: the slit leans ${leanDeg.toFixed(0)}° from the vertical, and the limit is ${STEEPEST_LEAN_DEG}°.`,
    );
    return picks.map(() => []);
  }
  const { stepArcsec, distanceM } = scene.exposures[0].raster;
  const stepMm = cosine * stepArcsec * mmPerArcsec(distanceM);
  const wanted = [...new Set(BESIDE_MM.map((aboveMm) => Math.max(1, Math.round(aboveMm / stepMm))))];
  const heightsMm = picks.map((ofHeight) => mean(ofHeight.map(({ heightMm }) => heightMm)));
  const takenMm = [...heightsMm];
  const chosen = picks.map((ofHeight, i) =>
    wanted.filter((rowsUp) => {
      const heightMm = heightsMm[i] + rowsUp * stepMm;
      const isFree = takenMm.every((otherMm) => Math.abs(otherMm - heightMm) > stepMm / 2);
      const share = mean(ofHeight.map((pick) => Number(pickAbove(scene, pick, rowsUp) !== undefined)));
      return isFree && heightMm < topMm + stepMm / 2 && share >= LEAST_SHARE && takenMm.push(heightMm);
    }),
  );
  const lacking = wanted.length * picks.length - chosen.flat().length;
  notes.push(
    `Also took the rows ${wanted.map((rowsUp) => (rowsUp * stepMm).toFixed(2)).join(' and ')} Mm above each height${lacking > 0 ? `, except for ${lacking} that are off the slit, shaded or taken already` : ''}.`,
  );
  return chosen;
}

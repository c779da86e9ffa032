// Every row of the slit within a range of heights.
import { InputError, setting } from '@spicule/messages';
import { extent, mean, range, roundTo } from '@spicule/numerics';
import { nameOf } from '../exposure';
import { formatHeight, type Height, type HeightRange, mmPerArcsec, MOST_HEIGHTS } from '../heights';
import { type Scene, toArcsec } from '../limb/scene';
import { heightOfStep, stepOf } from '../screening/emission';
import { pickRows, type RowPick, shiftToPixel } from './rows';

/** Where a range without a top ends at the latest. Few spicules reach so far. */
const HIGHEST_ARCSEC = 26;
/** Of the line's usual light at the lowest height. Below it, most exposures show no spicule. */
const FADED_SHARE = 0.03;

/** One pixel apart, on the pixels' middles. Some may be off the slit. */
export function heightsIn(scene: Scene, { from, to }: HeightRange): Height[] {
  const [exposure] = scene.exposures;
  const { stepArcsec } = exposure.raster;
  const [least, most] = [toArcsec(from, exposure), to ? toArcsec(to, exposure) : HIGHEST_ARCSEC];
  const shift = shiftToPixel(scene, from);
  const first = least + shift + (shift < 0 ? stepArcsec : 0);
  const count = Math.max(1, Math.floor((most - first) / stepArcsec) + 1);
  if (count > MOST_HEIGHTS)
    throw new InputError(
      `${nameOf(scene.exposures)} has ${count} rows in that range of heights, and the limit is ${MOST_HEIGHTS}.`,
      `Give ${setting('heights')} a narrower range.`,
    );
  return range(count).map((row) => ({ value: roundTo(first + row * stepArcsec, 3), unit: 'arcsec' }));
}

/** @param usual the line's light, by `stepOf` its height */
export function belowFading(heights: Height[], usual: number[], notes: string[]): Height[] {
  const lowest = stepOf(heights[0].value);
  const faded = usual.findIndex((light, step) => step > lowest && light < FADED_SHARE * usual[lowest]);
  if (faded < 0) return heights;
  notes.push(`The line fades to ${100 * FADED_SHARE}% at ${heightOfStep(faded)}″, where the heights end.`);
  return heights.filter(({ value }) => value < heightOfStep(faded));
}

/** Those heights that have rows of their own in most exposures. One under a fiducial mark would take its neighbour's. */
export function pickOwnRows(scene: Scene, heights: Height[]): { heights: Height[]; picks: RowPick[][][] } {
  const refusals: unknown[] = [];
  const picks = heights.map((height) => {
    try {
      return pickRows(scene, height);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
      return [];
    }
  });
  if (refusals.length === heights.length) throw refusals[0];
  const { stepArcsec, distanceM } = scene.exposures[0].raster;
  const [, mostPicks] = extent(picks.map((ofHeight) => ofHeight.flat().length));
  const takenArcsec: number[] = [];
  const own = range(heights.length).filter((h) => {
    const all = picks[h].flat();
    if (all.length < mostPicks / 2) return false;
    const arcsec = mean(all.map(({ heightMm }) => heightMm)) / mmPerArcsec(distanceM);
    const isOwn =
      Math.abs(arcsec - heights[h].value) < 0.75 * stepArcsec &&
      takenArcsec.every((other) => Math.abs(arcsec - other) > stepArcsec / 2);
    if (isOwn) takenArcsec.push(arcsec);
    return isOwn;
  });
  if (own.length === 0)
    throw new InputError(
      `${nameOf(scene.exposures)}: all rows from ${formatHeight(heights[0])} on in that range lie under a fiducial mark or a dark spot.`,
      `Choose other heights with ${setting('heights')}.`,
    );
  return { heights: own.map((h) => heights[h]), picks: own.map((h) => picks[h]) };
}

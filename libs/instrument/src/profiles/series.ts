// From the profiles of each row to the series of an observation.
import { InputError, setting } from '@spicule/messages';
import { extent, mean, roundTo } from '@spicule/numerics';
import { intensityPerDn } from '../detector/calibration';
import { type Exposure, readDn } from '../exposure';
import { formatHeight, type Height, mmPerArcsec } from '../heights';
import { type Scene, trueHeightMm } from '../limb/scene';
import { positionArcsec, rowsBetween } from '../limb/slit';
import type { HeightSeries, SlitView } from '../observation';
import type { Profile } from './profiles';

/** The view of the slit goes this far onto the disc, and beyond the top height. */
const VIEW_MARGIN_MM = 3;
/** The pointing of a sit-and-stare jitters by less than this from one exposure to the next. */
const JITTER_ARCSEC = 1;

/** The rows of one height, or of one beside it, in time order. */
export interface RowSeries {
  profiles: Profile[];
  besideMm?: number;
}

function heightOf(profiles: Profile[]): number {
  return roundTo(mean(profiles.map(({ heightMm }) => heightMm)), 3);
}

/** By ascending height. @param profiles [height][its row, then those beside it][time] */
export function rowSeries(profiles: Profile[][][]): RowSeries[] {
  return profiles
    .flatMap(([first, ...others]): RowSeries[] => [
      { profiles: first },
      ...others.map((other) => ({ profiles: other, besideMm: heightOf(first) })),
    ])
    .sort((a, b) => heightOf(a.profiles) - heightOf(b.profiles));
}

/** [series][profile], from the first profile of all. Undefined for a slit that stays at one place. */
function positionsOf(rows: RowSeries[]): number[][] | undefined {
  const { exposure: first, row: firstRow } = rows[0].profiles[0];
  const towards = first.origin.map((arcsec, axis) => arcsec + firstRow * first.step[axis]);
  const positions = rows.map(({ profiles }) =>
    profiles.map(({ exposure, row }) => roundTo(positionArcsec(exposure, row, towards), 2) + 0),
  );
  const leaps = (ofSeries: number[]): boolean =>
    extent(ofSeries.slice(1).map((arcsec, i) => Math.abs(arcsec - ofSeries[i])))[1] > JITTER_ARCSEC;
  return first.raster.isScan || positions.some(leaps) ? positions : undefined;
}

/** @param intensities [series][profile][pixel] */
export function toSeries(rows: RowSeries[], intensities: Float64Array[][], startMs: number): HeightSeries[] {
  const positions = positionsOf(rows);
  return rows.map(({ profiles, besideMm }, i) => ({
    heightMm: heightOf(profiles),
    profiles: intensities[i],
    timesS: profiles.map(({ exposure }) =>
      roundTo((exposure.raster.startMs - startMs) / 1000 + exposure.timeS, 3),
    ),
    ...(positions && { positionsArcsec: positions[i] }),
    ...(besideMm !== undefined && { besideMm }),
  }));
}

export function viewSlit(
  exposure: Exposure,
  columns: number[],
  topMm: number,
  { limb }: Scene,
): SlitView | undefined {
  const inArcsec = (heightMm: number): number =>
    limb(exposure) + heightMm / mmPerArcsec(exposure.raster.distanceM);
  const rows = rowsBetween(exposure, inArcsec(-VIEW_MARGIN_MM), inArcsec(topMm + VIEW_MARGIN_MM));
  if (!rows || rows.count < 2) return undefined;
  const perDn = intensityPerDn(exposure);
  const view = readDn(exposure, rows, columns)
    .map((dn, i) => ({
      heightMm: roundTo(trueHeightMm(exposure, rows.first + i, limb), 4),
      intensities: Array.from(dn, (value) => (Number.isNaN(value) ? null : Math.round(value * perDn) + 0)),
    }))
    .sort((a, b) => a.heightMm - b.heightMm);
  return { heightsMm: view.map((row) => row.heightMm), intensities: view.map((row) => row.intensities) };
}

export function checkSeries(series: Profile[][], heights: Height[], name: string, faults: string[]): void {
  const heightsMm = series.map(heightOf);
  series.forEach((profiles, i) => {
    if (profiles.length === 0) {
      throw new InputError(
        `${name} has no usable profile at ${formatHeight(heights[i])}: the rows there are spoilt by ${[...new Set(faults)].join(' or ')}, or are off the slit.`,
        `Choose other heights with ${setting('heights')}.`,
      );
    }
    const twin = heightsMm.findIndex((otherMm) => Math.abs(otherMm - heightsMm[i]) < 0.02);
    if (twin < i) {
      throw new InputError(
        `${name}: the heights ${formatHeight(heights[twin])} and ${formatHeight(heights[i])} fall on one pixel.`,
        'Choose heights that are further apart.',
      );
    }
  });
}

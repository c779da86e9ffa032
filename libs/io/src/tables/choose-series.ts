import {
  formatHeight,
  type Height,
  heightInMm,
  type HeightRange,
  type HeightSeries,
} from '@spicule/instrument';
import { counted, InputError, listed, setting } from '@spicule/messages';
import { groupBy, spreadEvenly } from '@spicule/numerics';
import { LIMITS } from '../limits';
import type { ReadOptions } from '../read-options';
import type { TableOrigin } from '../text/text-table';
import type { TableComments } from './instrument-comments';
import { seemBeside } from './lost-comments';

export interface Row {
  line: number;
  heightMm: number;
  /** NaN in a table without times. */
  timeS: number;
  /** NaN in a table without positions. */
  positionArcsec: number;
  profile: Float64Array;
}

/** Half a binned pixel along the slit. */
const HEIGHT_TOLERANCE_MM = 0.13;
/** The Sun's distance, and so the size of an arcsecond, varies by this much in a year. */
const DISTANCE_VARIATION = 0.035;

function heightsWithin(availableMm: number[], { from, to }: HeightRange, table: TableOrigin): number[] {
  const within = availableMm.filter(
    (heightMm) => heightMm >= heightInMm(from) && (!to || heightMm <= heightInMm(to)),
  );
  if (within.length > 0) return within;
  throw new InputError(
    `${table.name} has no profiles ${to ? `from ${formatHeight(from)} to ${formatHeight(to)}` : `above ${formatHeight(from)}`}.`,
    `Its heights run from ${availableMm[0]} to ${availableMm.at(-1)} Mm.`,
  );
}

function chooseHeights(availableMm: number[], wanted: Height[] | HeightRange, table: TableOrigin): number[] {
  if (!Array.isArray(wanted)) return heightsWithin(availableMm, wanted, table);
  const chosen = wanted.map((height) => {
    const wantedMm = heightInMm(height);
    const miss = (heightMm: number): number => Math.abs(heightMm - wantedMm);
    const nearestMm = availableMm.reduce((best, heightMm) => (miss(heightMm) < miss(best) ? heightMm : best));
    if (miss(nearestMm) > HEIGHT_TOLERANCE_MM + (height.unit === 'Mm' ? 0 : DISTANCE_VARIATION * wantedMm)) {
      throw new InputError(
        `${table.name} has no profiles at a height of ${formatHeight(height)}.`,
        `Choose among its heights: ${listed(
          availableMm.map((heightMm) => `${heightMm}Mm`),
          20,
        )}.`,
      );
    }
    if (miss(nearestMm) > 0.005) table.notes.push(`Took ${nearestMm} Mm for ${formatHeight(height)}.`);
    return nearestMm;
  });
  if (new Set(chosen).size === chosen.length) return chosen.sort((a, b) => a - b);
  throw new InputError(`Two of the heights asked for are one height of ${table.name}.`, 'Leave one out.');
}

/** A height's rows and those of the heights beside it, [series][row], cut to the exposures that all have. */
function sameExposures(group: Row[][], table: TableOrigin): Row[][] {
  if (group.length === 1) return group;
  const timed = !Number.isNaN(group[0][0].timeS);
  const times = group.map((rows) => new Set(rows.map(({ timeS }) => timeS)));
  const common = timed
    ? group.map((rows) => rows.filter(({ timeS }) => times.every((set) => set.has(timeS))))
    : group;
  const { heightMm } = group[0][0];
  if (common.some(({ length }) => length === 0 || length !== common[0].length)) {
    throw new InputError(
      `${table.name}: the rows beside ${heightMm} Mm cannot be paired with those at that height, exposure by exposure.`,
      `Keep the same exposures at each, or leave those rows out with ${setting('rows', 'false')}.`,
    );
  }
  const dropped = group.flat().length - common.flat().length;
  if (dropped > 0) {
    table.notes.push(
      `Dropped ${counted(dropped, 'row')} at or beside ${heightMm} Mm, whose exposure the others lack.`,
    );
  }
  return common;
}

function toSeries(rows: Row[], besideMm: number | undefined): HeightSeries {
  return {
    heightMm: rows[0].heightMm,
    profiles: rows.map(({ profile }) => profile),
    ...(!Number.isNaN(rows[0].timeS) && { timesS: rows.map(({ timeS }) => timeS) }),
    ...(!Number.isNaN(rows[0].positionArcsec) && {
      positionsArcsec: rows.map(({ positionArcsec }) => positionArcsec),
    }),
    ...(besideMm !== undefined && { besideMm }),
  };
}

/** The heights and profiles asked for. The rows beside a height go with it, unless that height has been removed. */
export function chooseSeries(
  rows: Row[],
  table: TableOrigin,
  options: ReadOptions,
  comments?: TableComments,
): HeightSeries[] {
  const inOrder = Number.isNaN(rows[0].timeS) ? rows : rows.toSorted((a, b) => a.timeS - b.timeS);
  const byHeight = groupBy(inOrder, ({ heightMm }) => heightMm);
  const beside = groupBy(
    [...byHeight.keys()].sort((a, b) => a - b),
    (heightMm) => comments?.besideMm(heightMm),
  );
  const basesMm = beside.get(undefined) ?? [];
  const alone = [...beside].flatMap(([ofMm, heightsMm]) =>
    ofMm === undefined || basesMm.includes(ofMm) ? [] : heightsMm,
  );
  if (basesMm.length === 0) {
    throw new InputError(
      `${table.name} has only rows that lie beside other heights, and not those heights.`,
      'Extract the table again.',
    );
  }
  if (alone.length > 0)
    table.notes.push(`Dropped the rows at ${listed(alone)} Mm: the heights that they lay beside are gone.`);
  const unwanted = !comments && options.rows === false ? seemBeside(basesMm) : [];
  const heightsMm = options.heights
    ? chooseHeights(basesMm, options.heights, table)
    : basesMm.filter((heightMm) => !unwanted.includes(heightMm));
  if (heightsMm.length > LIMITS.heights) {
    throw new InputError(
      `${table.name} has ${heightsMm.length} different heights, and the limit is ${LIMITS.heights}.`,
      `Give the profiles of one height the same value, or choose some with ${setting('heights')}.`,
    );
  }
  const series = heightsMm.flatMap((heightMm) => {
    const together = [heightMm, ...(options.rows === false ? [] : (beside.get(heightMm) ?? []))];
    const group = sameExposures(
      together.map((each) => byHeight.get(each) ?? []),
      table,
    );
    const kept = group.map((all) => spreadEvenly(all, options.profiles ?? Infinity));
    if (options.profiles && group[0].length !== options.profiles) {
      table.notes.push(
        `Took ${kept[0].length} of the ${counted(group[0].length, 'profile')} at ${heightMm} Mm.`,
      );
    }
    return kept.map((each, i) => toSeries(each, i > 0 ? heightMm : undefined));
  });
  return series.sort((a, b) => a.heightMm - b.heightMm);
}

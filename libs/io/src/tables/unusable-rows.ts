import type { NoiseLevel } from '@spicule/instrument';
import { counted, InputError, listed } from '@spicule/messages';
import { groupBy, sum } from '@spicule/numerics';
import type { TableOrigin } from '../text/text-table';
import type { Row } from './choose-series';
import { fillTest } from './fill-values';

function dropRows(rows: Row[], table: TableOrigin, fault: string, isBad: (row: Row) => boolean): Row[] {
  const bad = new Set(rows.filter(isBad));
  if (bad.size === rows.length) {
    throw new InputError(
      `${table.name}: every row has ${fault} in its height, its time or near the line.`,
      'Remove the columns that hold no measurements.',
    );
  }
  const lines = listed([...bad].map(({ line }) => line));
  if (bad.size > 0) {
    table.notes.push(`Dropped ${counted(bad.size, 'row')} with ${fault} (${table.axes[0]} ${lines}).`);
  }
  return rows.filter((row) => !bad.has(row));
}

/** Without times, only noise tells a copy from a forest that has not changed. */
export function withoutCopies(rows: Row[], table: TableOrigin): Row[] {
  const isTelling = ({ timeS, profile }: Row): boolean =>
    !Number.isNaN(timeS) || profile.some((value) => value < 0);
  const copies = new Set<Row>();
  const candidates = rows.filter(isTelling);
  for (const alike of groupBy(
    candidates,
    (row) => `${row.heightMm} ${row.timeS} ${row.positionArcsec} ${sum(row.profile)}`,
  ).values()) {
    const isCopy = ({ profile }: Row): boolean => profile.every((value, i) => value === alike[0].profile[i]);
    for (const row of alike.slice(1).filter(isCopy)) copies.add(row);
  }
  return dropRows(rows, table, 'the very values of an earlier one', (row) => copies.has(row));
}

export function withoutGaps(rows: Row[], table: TableOrigin): Row[] {
  const [timed, placed] = (['timeS', 'positionArcsec'] as const).map((key) =>
    rows.some((row) => !Number.isNaN(row[key])),
  );
  const hasGap = ({ heightMm, timeS, positionArcsec, profile }: Row): boolean =>
    Number.isNaN(heightMm + (timed ? timeS : 0) + (placed ? positionArcsec : 0)) ||
    profile.some(Number.isNaN);
  return dropRows(rows, table, 'NaN, infinite or empty values', hasGap);
}

export function withoutFill(rows: Row[], table: TableOrigin, noise?: NoiseLevel): Row[] {
  const hasFill = fillTest(
    rows.map(({ profile }) => profile),
    noise,
  );
  return dropRows(rows, table, 'fill values', ({ profile }) => hasFill(profile));
}

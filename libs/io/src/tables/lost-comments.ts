// pandas drops comments when it saves a table. The rows beside each height show that the table once had them.
import { BESIDE_MM, type HeightSeries } from '@spicule/instrument';
import { InputError, listed, setting } from '@spicule/messages';
import type { TableOrigin } from '../text/text-table';

/** Half a pixel that is binned by two. */
const TOLERANCE_MM = 0.13;

/** The heights that lie just above another, as `extract` takes them, and not in an even run of rows. */
export function seemBeside(heightsMm: number[]): number[] {
  const isNear = (gapMm: number): boolean => gapMm < Math.max(...BESIDE_MM) + TOLERANCE_MM;
  const groups: number[][] = [];
  for (const heightMm of heightsMm) {
    const last = groups.at(-1);
    if (last && isNear(heightMm - last[0])) last.push(heightMm);
    else groups.push([heightMm]);
  }
  const fits = ([baseMm, ...above]: number[]): boolean =>
    above.length <= BESIDE_MM.length &&
    above.every((heightMm, i) => Math.abs(heightMm - baseMm - BESIDE_MM[i]) < TOLERANCE_MM);
  const standsApart = (group: number[], i: number): boolean =>
    i === 0 || group[0] - Math.max(...groups[i - 1]) > Math.max(...BESIDE_MM) - BESIDE_MM[0] + TOLERANCE_MM;
  const whole = groups.filter(
    (group, i) => group.length > BESIDE_MM.length && fits(group) && standsApart(group, i),
  );
  const isPattern =
    whole.length > 0 && 2 * whole.length >= groups.length && groups.every((group) => group.length <= 3);
  return isPattern ? groups.flatMap((group) => group.slice(1)) : [];
}

/** @param series of a table that has no comments on the instrument */
export function checkCommentsKept(series: HeightSeries[], { name }: TableOrigin): void {
  const beside = seemBeside(series.map(({ heightMm }) => heightMm));
  // `extract` rounds to a tenth, which tells its tables from simulated ones and from a user's own.
  const isRounded = (value: number): boolean => Math.abs(10 * value - Math.round(10 * value)) < 0.01;
  if (beside.length === 0 || !series.every(({ profiles }) => profiles[0].every(isRounded))) return;
  throw new InputError(
    `${name} has the rows that spicule extract takes beside each height (${listed(beside)} Mm), but has lost the comments that describe them and the instrument, as happens when pandas saves a table.`,
    `Copy the lines that start with # from the extracted table to its top. Or fit it as from an ideal instrument, without those rows: give ${setting('rows', 'false')}.`,
  );
}

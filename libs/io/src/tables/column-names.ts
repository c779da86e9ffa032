import { InputError, listed, quote } from '@spicule/messages';
import { range } from '@spicule/numerics';
import type { TextTable } from '../text/text-table';

/** A name before a wavelength, such as I_ or the X that R puts there, or a unit after it. U+FFFD is a code page's Å. */
export const DECORATION =
  /^X(?=\d)|^\p{L}+[ _=]?(?=2[78]\d)|(?<=\d)[ _]?[([]?(m?[ÅA\ufffd]|AA|[ÅA\ufffd]ng(str(o|ö|oe|\ufffd)ms?)?|nm|km\/s)[)\]]?$/giu;

/** In lower case, and with only letters and digits: "Height [Mm]" is heightmm. */
export function bareName(cell: string): string {
  return cell.toLowerCase().replace(/[^a-z\d]/g, '');
}

function namesOf(table: TextTable, column: number): string[] {
  const plain = bareName(table.header[column].replace(/[[(].*/, ''));
  return [bareName(table.header[column]), plain, plain + bareName(table.unit(column) ?? '')];
}

/** The column whose bare name matches, with its unit or without, if there is one. */
export function findNamed(table: TextTable, pattern: RegExp): number | undefined {
  const columns = range(table.header.length).filter((column) =>
    namesOf(table, column).some((name) => pattern.test(name)),
  );
  if (columns.length < 2) return columns[0];
  const cells = columns.map((column) => quote(table.header[column]));
  throw new InputError(`${table.name} has columns that mean the same: ${listed(cells)}.`, 'Keep one.');
}

export function noteIgnored(table: TextTable, used: number[]): void {
  const usedColumns = new Set(used);
  const unknown = table.header.filter((cell, column) => cell !== '' && !usedColumns.has(column));
  if (unknown.length > 0) table.notes.push(`Ignored the columns ${listed(unknown.map(quote))}.`);
  const nameless = table.namelessColumns();
  if (nameless.length > 0) table.notes.push(`Ignored values that have no header (${listed(nameless)}).`);
}

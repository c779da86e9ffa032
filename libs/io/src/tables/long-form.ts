import { InputError, quote } from '@spicule/messages';
import { groupBy, range } from '@spicule/numerics';
import type { NumberRow, TextTable } from '../text/text-table';
import { DECORATION, findNamed, noteIgnored } from './column-names';

/** With the names that pandas' melt and stack give by default. */
const WAVELENGTH = /^(wave|lambda|wv?l)|^(variable|level[12])$/;
const INTENSITY = /^(intensit(y|ies)|radiance)(?!.*(err|unc|sigma|sd|std))|^(values?|i|0)$/;
/** True where a value is to be left out, as numpy and astropy have it. */
const MASK = /^(intensity)?mask(ed)?$|^(is)?(bad|flag(ged)?)$/;
const PROFILE_NUMBER = /^(profile|exposure|spectrum|frame)(id|no|number|index)?$/;

/** Spectra on one scale of wavelengths, whichever way the file laid them out. */
export interface Spectra {
  /** Ascending, in the table's own unit. */
  wavelengths: number[];
  /** Each holds the leading columns, and then one profile. */
  rows: NumberRow[];
  /** That of the intensities, if their column has one. */
  unit?: string;
}

/** The rows of one height and time. Where a wavelength comes again, the next profile has it. */
function toProfiles(group: NumberRow[], wavelengths: number[], leading: number, name: string): NumberRow[] {
  const byWavelength = groupBy(group, ({ values }) => values[leading]);
  const counts = wavelengths.map((wavelength) => byWavelength.get(wavelength)?.length ?? 0);
  const count = counts.reduce((most, found) => Math.max(most, found));
  if (count > 1 && counts.some((found) => found !== count)) {
    throw new InputError(
      `${name}, line ${group[0].line}: the profiles at this height cannot be told apart, as some lack a wavelength.`,
      'Add a column time_s, or one named profile that numbers them.',
    );
  }
  return range(count).map((i) => {
    const pixels = wavelengths.map((wavelength) => byWavelength.get(wavelength)?.[i]);
    const intensities = pixels.map((pixel) => pixel?.values[leading + 1] ?? NaN);
    return {
      line: (pixels[0] ?? group[0]).line,
      values: Float64Array.from([...group[0].values.subarray(0, leading), ...intensities]),
    };
  });
}

/** Empties the values at `place` in the rows that a column masks. Any number but 0 does, as flags of quality go. */
function applyMask(table: TextTable, column: number, rows: NumberRow[], place: number): void {
  table.texts(column).forEach((cell, i) => {
    if (/^(f|false|no|0([.,]0*)?|)$/i.test(cell)) return;
    if (!/^(t|true|yes|-?\d+([.,]0*)?)$/i.test(cell)) {
      throw new InputError(
        `${table.place(rows[i].line, column)}: ${quote(cell)} is neither true nor false.`,
        'A mask is True or 1 where a value is to be left out. Rename a column that means something else.',
      );
    }
    rows[i].values[place] = NaN;
  });
}

/**
 * Reads a table that has one intensity in each row. Undefined if it is not laid out so.
 * @param leading the columns that place a profile: its height, time and position
 */
export function readLongForm(table: TextTable, leading: number[]): Spectra | undefined {
  const wavelength = findNamed(table, WAVELENGTH);
  const intensity = wavelength === undefined ? undefined : findNamed(table, INTENSITY);
  if (wavelength === undefined || intensity === undefined) return undefined;
  const columns = [...leading, wavelength, intensity, findNamed(table, PROFILE_NUMBER) ?? leading[0]];
  const mask = findNamed(table, MASK);
  noteIgnored(table, [...columns, mask ?? intensity]);
  const numbers = table.numbers(columns, { column: wavelength, decoration: DECORATION });
  if (mask !== undefined) applyMask(table, mask, numbers, leading.length + 1);
  const number = ({ values }: NumberRow): number => values[leading.length + 2];
  const pixels = numbers
    .filter(({ values }) => !Number.isNaN(values[leading.length]))
    .sort((a, b) => number(a) - number(b));
  const wavelengths = [...new Set(pixels.map(({ values }) => values[leading.length]))].sort((a, b) => a - b);
  const groups = groupBy(pixels, (row) => `${row.values.subarray(0, leading.length)} ${number(row)}`);
  if (pixels.length === 0 || groups.size * wavelengths.length > 2 * pixels.length) {
    throw new InputError(
      `${table.name} has one intensity in each row, but its profiles do not share their wavelengths.`,
      'Give every profile the same wavelengths, or give the Level 2 file instead.',
    );
  }
  table.notes.push('Gathered the profiles from rows of one intensity each.');
  const rows = [...groups.values()].flatMap((group) =>
    toProfiles(group, wavelengths, leading.length, table.name),
  );
  return { wavelengths, rows, unit: table.unit(intensity) };
}

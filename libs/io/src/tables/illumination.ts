import { InputError, quote } from '@spicule/messages';
import { REST_WAVELENGTH_A } from '@spicule/model';
import { extent, range, roundTo } from '@spicule/numerics';
import type { IlluminationTable } from '../illumination-table';
import { readText } from '../text/decode';
import { TextTable } from '../text/text-table';
import { checkDiscUnit } from './intensity-unit';
import { completeRows } from './numeric-table';
import { type Medium, toVacuumA } from './wavelength-scale';

const LAYOUT = 'The header is wavelength_A, then one value of μ for each column: wavelength_A,0.1,0.5,1';

function readMus(table: TextTable): number[] {
  const mus = range(table.header.length - 1, 1).map((column) => {
    const mu = table.headerNumber(column, /^(mu|μ|µ)[ _=]*/i);
    if (mu >= 0 && mu <= 1) return mu;
    const place = table.place(table.headerLine, column);
    throw new InputError(`${place}: ${quote(table.header[column])} is not a μ from 0 to 1.`, LAYOUT);
  });
  if (mus.length === 0) throw new InputError(`${table.name} has no column of intensities.`, LAYOUT);
  if (new Set(mus).size < mus.length) throw new InputError(`${table.name} names one μ twice.`, LAYOUT);
  return mus;
}

/** By ascending wavelength. */
function readRows(table: TextTable): number[][] {
  const { rows, lines } = completeRows(table, table.header.length);
  const seen = new Set<number>();
  rows.forEach((row, i) => {
    const negative = row.findIndex((value, column) => column > 0 && value < 0);
    if (negative > 0) {
      throw new InputError(`${table.place(lines[i], negative)}: the intensity is negative.`, 'Correct it.');
    }
    if (seen.has(row[0])) {
      throw new InputError(
        `${table.place(lines[i], 0)}: the wavelength ${row[0]} comes twice.`,
        'Keep one row for each wavelength, and write wavelengths with enough digits.',
      );
    }
    seen.add(row[0]);
  });
  return rows.sort((a, b) => a[0] - b[0]);
}

function mediumInName(name: string): Medium | undefined {
  return /air/i.test(name) ? 'air' : /vac/i.test(name) ? 'vacuum' : undefined;
}

/**
 * Parses a table with one row per wavelength and one column per μ.
 * @param onNote is told what was converted or assumed
 */
export function parseIllumination(
  text: string,
  name: string,
  onNote?: (note: string) => void,
): IlluminationTable {
  const table = new TextTable(text, name);
  const mus = readMus(table);
  const rows = readRows(table);
  const order = range(mus.length).sort((a, b) => mus[a] - mus[b]);
  const intensities = rows.map((row) => order.map((i) => row[i + 1]));
  checkDiscUnit(extent(intensities.flat())[1], table);
  const spectra = range(mus.length).map((i) => intensities.map((row) => row[i]));
  const scale = { values: rows.map((row) => row[0]), spectra, medium: mediumInName(table.header[0]) };
  const wavelengthsA = toVacuumA({ ...scale, ofDisc: true }, table).map((value) => roundTo(value, 8));
  if (!(wavelengthsA[0] < REST_WAVELENGTH_A && wavelengthsA[rows.length - 1] > REST_WAVELENGTH_A)) {
    throw new InputError(
      `${name} does not include Mg II k.`,
      `It must reach both sides of ${REST_WAVELENGTH_A} Å.`,
    );
  }
  for (const note of table.notes) onNote?.(`${name}: ${note}`);
  return { wavelengthsA, mus: order.map((i) => mus[i]), intensities };
}

export function readIllumination(path: string, onNote?: (note: string) => void): IlluminationTable {
  return parseIllumination(readText(path), path, onNote);
}

/** @param remarks go into comments, after the unit */
export function formatIllumination(
  { wavelengthsA, mus, intensities }: IlluminationTable,
  remarks: string[],
): string {
  // A spreadsheet would split a comment at its commas and semicolons.
  const comments = ['units: erg/s/cm2/sr/A', 'wavelengths: vacuum', ...remarks].map(
    (text) => `# ${text.replace(/[\p{Cc},;"]/gu, '')}`,
  );
  const rows = intensities.map((row, i) => [wavelengthsA[i].toFixed(4), ...row]);
  return `${[...comments, ...[['wavelength_A', ...mus], ...rows].map((cells) => cells.join())].join('\n')}\n`;
}

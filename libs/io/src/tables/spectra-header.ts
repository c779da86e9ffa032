import { FEWEST_PIXELS, type Height, type NoiseLevel } from '@spicule/instrument';
import { InputError, quote } from '@spicule/messages';
import { range } from '@spicule/numerics';
import { splitCells } from '../text/lines';
import { DecimalEvidence, numberWith } from '../text/numbers';
import type { TableOrigin, TextTable, TransposedTest } from '../text/text-table';
import { bareName, DECORATION, findNamed, noteIgnored } from './column-names';
import { readLongForm, type Spectra } from './long-form';

const LAYOUT =
  'The header is height_Mm or height_arcsec, optionally time_s and position_arcsec, and then the wavelengths.';
const HEIGHT = /^heights?(mm|arcsecs?)$/;
const POSITION = /^positions?arcsecs?$/;
const TIME = /^time(s|sec|seconds)$/;
/** In Mm or arcsec. Wavelengths are greater, even in nm, or are offsets on both sides of zero. */
const GREATEST_HEIGHT = 200;

/** A transposed table has heights, not wavelengths, beside the height's name, and wavelengths below it. */
export const findTransposed: TransposedTest = (lines, separator) => {
  const body = lines.filter(({ comment }) => !comment);
  const firstCell = (text: string): string => splitCells(text.slice(0, 100), separator)[0];
  const numbersOf = (cells: string[]): number[] =>
    cells
      .map((cell) => numberWith('.', cell.replace(DECORATION, '').replace(',', '.')))
      .filter(Number.isFinite);
  const anchor = body.find(
    ({ text }) => /^[\s"]*height/i.test(text) && HEIGHT.test(bareName(firstCell(text))),
  );
  const heights = anchor ? numbersOf(splitCells(anchor.text, separator)) : [];
  const repeats = new Set(heights).size < heights.length;
  const isHeight = (value: number): boolean => value < GREATEST_HEIGHT && (value >= 0 || repeats);
  if (heights.length === 0 || !heights.every(isHeight)) return undefined;
  const below = numbersOf(body.map(({ text }) => firstCell(text)));
  return below.some((value) => value < 0 || value > GREATEST_HEIGHT) ? anchor : undefined;
};

/** By ascending wavelength, which is in the table's own unit. */
function findPixels(table: TextTable): { column: number; wavelength: number }[] {
  const numbers = range(table.header.length).map((column) => table.headerNumber(column, DECORATION));
  const [first, last] = [numbers.findIndex(Number.isFinite), numbers.findLastIndex(Number.isFinite)];
  if (first === last) throw new InputError(`${table.name} has no wavelengths in its header.`, LAYOUT);
  const direction = Math.sign(numbers[last] - numbers[first]);
  const pixels = range(last - first + 1, first).map((column) => {
    const cell = `${table.place(table.headerLine, column)}: ${quote(table.header[column])}`;
    if (!Number.isFinite(numbers[column])) throw new InputError(`${cell} is not a wavelength.`, LAYOUT);
    if (column > first && !(direction * (numbers[column] - numbers[column - 1]) > 0)) {
      throw new InputError(
        `${cell} repeats a wavelength or is out of order.`,
        'Wavelengths must ascend or descend, and have enough digits to differ.',
      );
    }
    return { column, wavelength: numbers[column] };
  });
  if (direction > 0) return pixels;
  table.notes.push('Reversed the wavelengths, which descended.');
  return pixels.reverse();
}

function readWideForm(table: TextTable, leading: number[]): Spectra {
  const pixels = findPixels(table);
  const columns = [...leading, ...pixels.map(({ column }) => column)];
  noteIgnored(table, columns);
  return {
    wavelengths: pixels.map(({ wavelength }) => wavelength),
    rows: table.numbers(columns),
    unit: table.unit(pixels[0].column),
  };
}

/** Each row holds a height, a time, a position and a profile. The height stands in for what the table lacks. */
export function readSpectra(
  table: TextTable,
): Spectra & { heightUnit: Height['unit']; timed: boolean; placed: boolean } {
  const height = findNamed(table, HEIGHT);
  if (height === undefined) {
    throw new InputError(
      `${table.name}, line ${table.headerLine}: no column gives the height with its unit. The first is ${quote(table.header[0])}.`,
      LAYOUT,
    );
  }
  const time = findNamed(table, TIME);
  const position = findNamed(table, POSITION);
  const leading = [height, time ?? height, position ?? height];
  const hasPixels = table.header.filter((cell) => /\d/.test(cell)).length >= FEWEST_PIXELS;
  return {
    ...((!hasPixels && readLongForm(table, leading)) || readWideForm(table, leading)),
    heightUnit: /arcsec/i.test(table.header[height] + table.unit(height)) ? 'arcsec' : 'Mm',
    timed: time !== undefined,
    placed: position !== undefined,
  };
}

/** A comment like `# gain: 206`, which may go on with a unit or a remark. */
export function numberSetting(table: TableOrigin, key: RegExp): number | undefined {
  const setting = table.setting(key);
  if (!setting) return undefined;
  const value = new DecimalEvidence().read(setting.value.replace(/\s+(erg|[#([]).*/, ''), 0);
  if (value !== undefined && value >= 0 && value < 1e30) return value;
  throw new InputError(
    `${table.name}, line ${setting.line}: ${quote(setting.value)} is ${value === undefined ? 'ambiguous' : 'not a number of 0 or more'}.`,
    'Write a plain number with a decimal point, as in "# gain: 206.5".',
  );
}

export function statedNoise(table: TextTable): NoiseLevel | undefined {
  const [gain, floor] = [numberSetting(table, /gain/), numberSetting(table, /floor/)];
  if (gain !== undefined && floor !== undefined) return { gain, floor };
  if (gain === undefined && floor === undefined) return undefined;
  throw new InputError(
    `${table.name} gives ${gain === undefined ? 'a floor but no gain' : 'a gain but no floor'}.`,
    'Give both "# gain:" and "# floor:", or neither to have the noise estimated from the data.',
  );
}

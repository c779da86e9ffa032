import { counted, InputError, quote } from '@spicule/messages';
import { extent, range } from '@spicule/numerics';
import { LIMITS } from '../limits';
import { readEcsvHeader } from './ecsv';
import { detectSeparator, type Line, type Separator, SEPARATORS, splitCells, splitLines } from './lines';
import { DecimalEvidence, isMissing, isNumber } from './numbers';
import { transposed } from './transposed';

const INDEX_NAME = /^(|index|unnamed: \d+)$/i;
const SUMMARY_ROW = /^[\s",;]*(total|sum|mean|average)s?\b/i;
/** Numbers start within this many lines of the top, and of their header. */
const HEADER_REACH = 200;

export interface NumberRow {
  line: number;
  /** NaN where a value is missing or infinite. */
  values: Float64Array;
}

function withoutEmptyEnd(cells: string[]): string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

function startsWithName(cells: string[]): boolean {
  const first = cells.find((cell) => cell !== '');
  return first !== undefined && !isNumber(first) && !isMissing(first);
}

function isRowOfNumbers(cells: string[]): boolean {
  const present = cells.filter((cell) => !isMissing(cell));
  return !startsWithName(cells) && present.filter(isNumber).length > Math.max(1, present.length / 2);
}

/** The last line above the numbers that names as many columns as they fill. It may be numpy's comment. */
function findHeader(lines: Line[], separator: Separator, name: string): { at: number; cells: string[] } {
  const firstRow = lines
    .filter((line) => !line.comment)
    .slice(0, HEADER_REACH)
    .find(({ text }) => isRowOfNumbers(splitCells(text, separator)));
  if (!firstRow) {
    throw new InputError(
      `${name} has no rows of numbers${lines.length > HEADER_REACH ? ' near its top' : ''}.`,
      'Give a table with a header and rows below it.',
    );
  }
  const first = lines.indexOf(firstRow);
  const sample = lines.slice(first, first + 20).filter((line) => !line.comment);
  const widths = sample.map(({ text }) => withoutEmptyEnd(splitCells(text, separator)).length);
  const [narrowest, widest] = extent(widths);
  const above = lines.slice(Math.max(0, first - HEADER_REACH), first).reverse();
  // numpy.savetxt lets a header have another separator than the rows.
  const candidates = [separator, ...SEPARATORS]
    .flatMap((choice) =>
      above.map((line) => ({ line, cells: withoutEmptyEnd(splitCells(line.text, choice)) })),
    )
    .filter(({ cells }) => cells.length > 1 && startsWithName(cells));
  const fitting = candidates.filter(({ cells }) => cells.length >= narrowest && cells.length <= widest);
  const header =
    fitting.find(({ line }) => !line.comment) ??
    fitting[0] ??
    candidates.find(({ line, cells }) => !line.comment || cells.length > narrowest / 2);
  if (!header) {
    throw new InputError(
      `${name} has no header above its first row of numbers, on line ${firstRow.number}.`,
      'Add a line that names every column.',
    );
  }
  const at = lines.indexOf(header.line);
  // R, and pandas with spaces, leave the index column out of the header.
  const indexed = header.cells.length === narrowest - 1 && countsUp(sample, separator);
  return { at, cells: indexed ? ['', ...header.cells] : header.cells };
}

function countsUp(rows: Line[], separator: Separator): boolean {
  const firsts = rows.map(({ text }) => splitCells(text, separator)[0]);
  return firsts.every((cell) => /^\d+$/.test(cell)) && new Set(firsts).size === firsts.length;
}

/** A comment that a spreadsheet has split into cells at its spaces, as it was before. */
function rejoined(line: Line, separator: Separator): Line {
  const cells = splitCells(line.text, separator);
  const isSplit = separator !== ' ' && line.comment && (/^"?$/.test(cells[0]) || cells[0].endsWith(':'));
  return isSplit ? { ...line, text: cells.join(' ').trim() } : line;
}

/** Gives a line of the table if its names run down the first column, and else nothing. */
export type TransposedTest = (lines: Line[], separator: Separator) => Line | undefined;

/** A table of numbers, as a person, a spreadsheet, numpy, pandas or Fortran wrote it. */
export class TextTable {
  /** Without any index column. */
  readonly header: string[];
  readonly headerLine: number;
  readonly notes: string[] = [];
  /** The comments, and the lines above the header. */
  readonly remarks: Line[];
  /** What a row is in the file, and what a column is. */
  readonly axes: [row: string, column: string] = ['line', 'column'];
  private readonly units?: Map<string, string>;
  private readonly separator: Separator;
  private readonly indexColumns: number;
  private readonly rows: Line[];
  private readonly evidence = new DecimalEvidence();

  constructor(
    text: string,
    readonly name: string,
    findTransposed?: TransposedTest,
  ) {
    let lines = splitLines(text, name);
    if (lines.length === 0) throw new InputError(`${name} is empty.`, 'Export or download it again.');
    this.separator = detectSeparator(lines);
    const anchor = findTransposed?.(lines, this.separator);
    if (anchor) {
      lines = transposed(lines, anchor, this.separator, name);
      this.axes.reverse();
      this.notes.push('Read the table on its side, with its names in the first column.');
    }
    const { at, cells } = findHeader(lines, this.separator, name);
    this.indexColumns = Math.max(
      0,
      cells.findIndex((cell) => !INDEX_NAME.test(cell)),
    );
    this.header = cells.slice(this.indexColumns);
    this.headerLine = lines[at].number;
    const remarks = lines.filter((line, i) => i < at || (i > at && line.comment));
    const ecsv = readEcsvHeader(remarks, name);
    this.units = ecsv?.units;
    this.remarks = ecsv?.remarks ?? remarks.map((line) => rejoined(line, this.separator));
    // Joined files repeat their header.
    this.rows = lines.filter((line, i) => i > at && !line.comment && line.text !== lines[at].text);
    if (this.rows.length > 1 && SUMMARY_ROW.test(this.rows[this.rows.length - 1].text)) {
      this.notes.push(`Ignored the summary row on ${this.axes[0]} ${this.rows.pop()?.number}.`);
    }
    this.checkSize();
    this.learnDecimalMarks();
  }

  /** The value of a line like `# key: value`, among the comments or above the header. */
  setting(key: RegExp): { line: number; value: string } | undefined {
    const pattern = new RegExp(`^[\\s"]*(?:${key.source})\\s*[:=][\\s",;]*(.*)`, 'i');
    const found = this.remarks.flatMap(({ number, text }) => {
      const value = pattern.exec(text.slice(0, 200))?.[1].replace(/[\s",;]+$/, '');
      return value === undefined ? [] : [{ line: number, value }];
    });
    const other = found.find(({ value }) => value !== found[0].value);
    if (!other) return found[0];
    throw new InputError(
      `${this.name}: lines ${found[0].line} and ${other.line} give different values for one setting.`,
      'Keep one of them.',
    );
  }

  /** From an ECSV header, or in brackets after the column's name. */
  unit(column: number): string | undefined {
    const name = this.header[column];
    return this.units?.get(name) ?? /[[(](.*)[\])]\s*$/.exec(name)?.[1];
  }

  /** The text of one column in every row. */
  texts(column: number): string[] {
    return this.rows.map((row) => this.cellsOf(row)[column] ?? '');
  }

  /** The number that heads a column, or NaN. */
  headerNumber(column: number, decoration?: RegExp): number {
    const cell = decoration ? this.header[column].replace(decoration, '') : this.header[column];
    return this.read(cell, column, this.headerLine);
  }

  /**
   * The given columns of every row. Other columns may hold anything.
   * @param decorated a column whose numbers may come with words
   */
  numbers(columns: number[], decorated?: { column: number; decoration: RegExp }): NumberRow[] {
    return this.rows.map((row) => {
      const cells = this.cellsOf(row);
      this.checkWidth(cells, row);
      if (decorated) cells[decorated.column] = cells[decorated.column].replace(decorated.decoration, '');
      const values = new Float64Array(columns.length);
      columns.forEach((column, i) => {
        const value = this.read(cells[column], column, row.number);
        if (Number.isNaN(value) && !isMissing(cells[column])) {
          const place = this.place(row.number, column);
          throw new InputError(`${place}: ${quote(cells[column])} is not a number.`, 'Correct it.');
        }
        values[i] = Number.isFinite(value) ? value : NaN;
      });
      return { line: row.number, values };
    });
  }

  /** Where a cell is, for a message. */
  place(line: number, column: number): string {
    return `${this.name}, ${this.axes[0]} ${line}, ${this.columnName(column + this.indexColumns)}`;
  }

  /** Those that have values but no header, as "column 3". A leading one that numbers the rows is an index. */
  namelessColumns(): string[] {
    const candidates = range(this.indexColumns + this.header.length).filter(
      (column) => !this.header[column - this.indexColumns],
    );
    if (candidates.length === 0) return [];
    const filled = new Set<number>();
    for (const { text } of this.rows) {
      const cells = splitCells(text, this.separator);
      for (const column of candidates) {
        if (!(column < this.indexColumns ? /^\d*$/ : /^$/).test(cells[column] ?? '')) filled.add(column);
      }
    }
    return candidates.filter((column) => filled.has(column)).map((column) => this.columnName(column));
  }

  private columnName(column: number): string {
    return `${this.axes[1]} ${column + 1}`;
  }

  private cellsOf(row: Line): string[] {
    return splitCells(row.text, this.separator).slice(this.indexColumns);
  }

  private read(cell: string, column: number, line: number): number {
    const value = this.evidence.read(cell, column);
    if (value !== undefined) return value;
    throw new InputError(
      `${this.place(line, column)}: ${quote(cell)} is ambiguous, as its mark may be a decimal mark or a thousands separator.`,
      'Save the table with one kind of decimal mark and no thousands separators.',
    );
  }

  private learnDecimalMarks(): void {
    const rows = this.rows;
    const commaSign = this.separator === ',' ? '"' : ',';
    const hasCommas =
      rows.some(({ text }) => text.includes(commaSign)) || this.header.some((cell) => cell.includes(','));
    if (!hasCommas) return;
    this.evidence.learn(this.header);
    for (const row of rows) this.evidence.learn(this.cellsOf(row));
  }

  private checkWidth(cells: string[], row: Line): void {
    const width = this.header.length;
    if (cells.length >= width && cells.every((cell, i) => i < width || cell === '')) return;
    const found = cells.length < width ? cells.length : withoutEmptyEnd(cells).length;
    throw new InputError(
      `${this.name}, line ${row.number} has ${counted(found, 'value')}, but the header on line ${this.headerLine} names ${counted(width, 'column')}.`,
      found < width
        ? 'The file may be truncated. Complete the line or remove it.'
        : 'Name every column. With decimal commas, separate the values by semicolons or tabs.',
    );
  }

  private checkSize(): void {
    const columns = this.header.length + this.indexColumns;
    if (columns <= LIMITS.columns && columns * this.rows.length <= LIMITS.tableValues) return;
    throw new InputError(
      `${this.name} is too large: the limits are ${counted(LIMITS.columns, 'column')} and ${counted(LIMITS.tableValues, 'value')}.`,
      'Keep only the rows and columns that you need.',
    );
  }
}

/** What checks need of the place that some numbers came from. It need not be a text. */
export type TableOrigin = Pick<TextTable, 'name' | 'notes' | 'remarks' | 'axes' | 'setting'>;

import type { Measured } from '@spicule/instrument';
import { InputError, quote } from '@spicule/messages';
import { range } from '@spicule/numerics';
import type { TableOrigin } from '../text/text-table';

/** A spreadsheet takes `+-` in a cell of its own for a formula, and saves its error. */
const PLUS_OR_MINUS = /^('?\+-|±|#NAME\?|Err:\d+)$/;
export const REMEDY =
  'Extract the table again, and change only its rows: they may be deleted, but not moved.';

/** The comment lines of the form `key: numbers`. */
export class Comments {
  private readonly lines = new Map<string, { number: number; text: string }[]>();

  constructor(private readonly table: TableOrigin) {
    for (const { number, text } of table.remarks) {
      const [, key, rest] = /^[\s"]*([\w.+-]+):(.*)/.exec(text) ?? [];
      if (key === undefined) continue;
      // A spreadsheet pads the line with empty cells.
      const end = rest.split('').findLastIndex((character) => !' \t",;'.includes(character));
      const found = this.lines.get(key) ?? [];
      this.lines.set(key, found);
      found.push({ number, text: rest.slice(0, end + 1).trim() });
    }
  }

  get keys(): string[] {
    return [...this.lines.keys()];
  }

  text(key: string): string | undefined {
    const [first, ...others] = this.lines.get(key) ?? [];
    const other = others.find(({ text }) => text !== first.text);
    if (!other) return first?.text;
    throw new InputError(
      `${this.table.name}: lines ${first.number} and ${other.number} give different values for ${key}.`,
      'Tables of different extractions cannot be joined. Give their rasters to one command instead.',
    );
  }

  numbers(key: string): number[] | undefined {
    const words = this.text(key)
      ?.split(/\s+/)
      .filter((word) => word !== '' && !PLUS_OR_MINUS.test(word))
      .map((word) => word.replace(',', '.'));
    const bad = words?.find((word) => !Number.isFinite(Number(word)));
    if (bad !== undefined) throw this.damaged(key, `${quote(bad)} is not a number`);
    return words?.map(Number);
  }

  exactly(key: string, count: number): number[] | undefined {
    const numbers = this.numbers(key);
    if (numbers && numbers.length !== count)
      throw this.damaged(key, `it has ${numbers.length} numbers, not ${count}`);
    return numbers;
  }

  number(key: string): number | undefined {
    return this.exactly(key, 1)?.[0];
  }

  measured(key: string): Measured | undefined {
    return this.exactly(key, 2) && this.measurements(key)?.[0];
  }

  measurements(key: string): Measured[] | undefined {
    const numbers = this.numbers(key);
    return (
      numbers &&
      range(Math.ceil(numbers.length / 2)).map((i) => ({ value: numbers[2 * i], sd: numbers[2 * i + 1] }))
    );
  }

  damaged(key: string, cause: string): InputError {
    const number = this.lines.get(key)?.[0].number;
    const place = number === undefined ? this.table.name : `${this.table.name}, line ${number}`;
    return new InputError(`${place}: the comment ${key} is damaged: ${cause}.`, REMEDY);
  }
}

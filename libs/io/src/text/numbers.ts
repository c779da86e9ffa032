export type DecimalMark = '.' | ',';

const LONGEST = 400;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const MISSING = /^(?:|[+-]?(?:nan|inf|infinity|∞)|n\/?a|<na>|null|none|--?|\*+|#[a-z/0]+[!?]?)$/i;
/** U+FFFD is the no-break space or the apostrophe of a code page. */
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(?:[,'’\u00a0\u202f\ufffd ]\d{3})+(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(?:[.'’\u00a0\u202f\ufffd ]\d{3})+(?:,\d*)?$/,
};

/** An empty cell, NaN, infinity, or a spreadsheet's or Fortran's sign for no value. */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** The cell's value if `mark` is the decimal mark, or NaN if it is then no number. */
export function numberWith(mark: DecimalMark, cell: string): number {
  if (cell.length > LONGEST) return NaN;
  if (mark === '.' && PLAIN.test(cell)) return Number(cell);
  let text = cell
    .normalize('NFKC')
    .replaceAll('−', '-')
    .replace(/[dD](?=[+-]?\d+$)/, 'e')
    // Fortran drops the letter from an exponent of three digits.
    .replace(/(?<=\.\d+)(?=[+-]\d{3}$)/, 'e');
  if (GROUPED[mark].test(text)) text = text.replace(mark === '.' ? /[^\d.+-]/g : /[^\d,+-]/g, '');
  if (mark === ',') text = text.includes('.') ? '' : text.replace(',', '.');
  return PLAIN.test(text) ? Number(text) : NaN;
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(numberWith('.', cell)) || !Number.isNaN(numberWith(',', cell));
}

/**
 * Settles cells like 1,234 and 1.234 from the cells that can be read in one way only: those of the same
 * column first, and then those of the whole table.
 */
export class DecimalEvidence {
  private readonly byColumn: Set<DecimalMark>[] = [];
  private readonly overall = new Set<DecimalMark>();
  private groupsThousands = false;

  learn(cells: string[]): void {
    cells.forEach((cell, column) => {
      if (!/[.,]/.test(cell)) return;
      const marks = (['.', ','] as const).filter((mark) => !Number.isNaN(numberWith(mark, cell)));
      if (marks.length !== 1) return;
      (this.byColumn[column] ??= new Set()).add(marks[0]);
      this.overall.add(marks[0]);
      this.groupsThousands ||= GROUPED[marks[0]].test(cell);
    });
  }

  /** NaN if the cell is no number, and undefined if it could be either of two. */
  read(cell: string, column: number): number | undefined {
    const point = numberWith('.', cell);
    if (!this.overall.has(',') && !cell.includes(',')) return point;
    const comma = numberWith(',', cell);
    if (Number.isNaN(comma) || point === comma) return point;
    if (Number.isNaN(point)) return comma;
    const marks = this.byColumn[column] ?? this.overall;
    if (marks.size !== 1) return undefined;
    const [mark] = marks;
    if (!cell.includes(mark) && !this.groupsThousands) return undefined;
    return mark === '.' ? point : comma;
  }
}

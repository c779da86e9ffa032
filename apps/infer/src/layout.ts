// Text in columns and in lines, by the width that it takes on a screen.
import { printable } from '@spicule/terminal';
import { getBorderCharacters, table } from 'table';
import wrapAnsi from 'wrap-ansi';

const LINE_WIDTH = 100;

/** The first column and the last are text, and the others numbers. */
export function alignColumns(rows: string[][]): string {
  const last = rows[0].length - 1;
  const text = table(
    rows.map((row) => row.map((cell) => printable(cell).replace(/\s/g, ' '))),
    {
      border: getBorderCharacters('void'),
      drawHorizontalLine: () => false,
      columnDefault: { paddingLeft: 0, paddingRight: 2 },
      columns: rows[0].map((_, j) => ({ alignment: j === 0 || j === last ? 'left' : 'right' })),
    },
  );
  return text.replace(/ +$/gm, '');
}

/** With every line but the first indented. */
export const wrapped = (text: string): string =>
  wrapAnsi(printable(text), LINE_WIDTH).replaceAll('\n', '\n  ');

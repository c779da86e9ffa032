// Tables that hold users' text, and that may be opened in a spreadsheet.
import { stringify } from 'csv-stringify/sync';

/** A spreadsheet takes a cell that starts with = + - or @ for a formula, and some split cells at a semicolon. */
export const inert = (text: string): string =>
  text.replace(/\p{Cc}/gu, ' ').replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'");

/** NaN leaves its cell empty. A # is quoted, so that pandas takes it for no comment. */
export function formatCsv(rows: (string | number)[][]): string {
  const cellOf = (value: string | number): string | number =>
    typeof value === 'string' ? inert(value) : Number.isNaN(value) ? '' : value;
  return stringify(
    rows.map((row) => row.map(cellOf)),
    { quoted_match: /[;#]/ },
  );
}

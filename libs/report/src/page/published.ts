// The results beside what has been measured of single spicules.
import { PUBLISHED_MEASUREMENTS } from '@spicule/model';
import type { Run } from '@spicule/runs';
import { resultRows } from '../results-table';
import { markup, type Markup } from './markup';
import { intervalCell, rowHeading, table } from './tables';

export function publishedTable({ summary, record }: Pick<Run, 'summary' | 'record'>): Markup {
  const fitted = Object.values(resultRows(summary, record.model)).flat();
  const rows = PUBLISHED_MEASUREMENTS.flatMap(({ names, values, source, caution }) => {
    const [row] = names.flatMap((name) => fitted.filter((candidate) => candidate.name === name));
    if (!row?.spread) return [];
    const published = values.map(
      (value) => markup`<td class="published" colspan="${3 - values.length}">${value}</td>`,
    );
    return markup`<tr class="open">${rowHeading(row)}${intervalCell(row)}${published}</tr>
<tr><td class="source quiet" colspan="4">${source}. ${caution}</td></tr>\n`;
  });
  if (rows.length === 0) return markup``;
  return markup`<h3>Beside measurements of single spicules</h3>
<p>Those are of the spicules that stand out, and these results are of them all. A value across both columns is for no one type.</p>
${table(['Quantity', 'Median (90% interval)', 'Type I', 'Type II'], rows)}`;
}

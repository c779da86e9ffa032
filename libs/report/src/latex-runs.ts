// A LaTeX table with one run a row, for a survey or a run's tests.
import { type Estimate, inPlaceOfInterval, type Quote, type Warning } from '@spicule/inference';
import { type Model, quantityOf } from '@spicule/model';
import { roundingOf } from './comparison/rows';
import { formatCells, formatLimit, formatTable, formatUnit, type LatexTable } from './latex';
import { isSpoiledByThickness } from './optical-thickness';
import { verdictOf } from './page/verdict';
import { headlinesIn } from './quantities';

/** As many as a page is wide. */
const MOST_QUANTITIES = 5;

export interface TabledRun {
  /** In LaTeX, one for each heading. */
  cells: string[];
  estimates: Record<string, Estimate>;
  quote?: Record<string, Quote>;
  warnings: Warning[];
  /** Quantities to set in bold. */
  stressed?: string[];
}

/** A median with its 90% interval above and below it, which takes half the width of the two ends. */
export function formatEstimate(estimate: Estimate, quote?: Quote): string {
  const [{ q05, q50, q95 }, rounding] = [estimate, roundingOf(estimate)];
  if (!rounding) return `$${Number(q50.toPrecision(4))}$`;
  const { exponent, round } = rounding;
  const power = exponent ? `\\times10^{${exponent}}` : '';
  const limit = inPlaceOfInterval(quote, (value) => round(value) + power);
  return limit ? formatLimit(limit) : `$${round(q50)}^{+${round(q95 - q50)}}_{-${round(q50 - q05)}}${power}$`;
}

export function formatRunsTable(
  { headings, runs, model }: { headings: string[]; runs: TabledRun[]; model?: Model },
  table: Omit<LatexTable, 'columns' | 'blocks'>,
): string {
  const names = headlinesIn(runs).slice(0, MOST_QUANTITIES);
  const quantities = names.map((name) => quantityOf(name, model));
  const rows = runs.map(({ cells: [first, ...others], estimates, quote, warnings, stressed = [] }) =>
    formatCells([
      // The braces keep a [ or a * from the end of the row before.
      `{${first}}${verdictOf(warnings).level === 'failed' ? '\\ddag' : ''}`,
      ...others,
      ...names.map((name) => {
        const value = estimates[name] ? formatEstimate(estimates[name], quote?.[name]) : '';
        const footnote = isSpoiledByThickness({ warnings }, name, model) ? '\\dag' : '';
        return (stressed.includes(name) ? `{\\boldmath ${value}}` : value) + footnote;
      }),
    ]).concat('[3pt]'),
  );
  const marks = Object.entries({
    '\\dag': 'Not reliable, as single spicules may be optically thick.',
    '\\ddag': 'The fit did not converge, does not reproduce the spectra, or has several solutions.',
  }).flatMap(([mark, words]) => (rows.some((row) => row.includes(mark)) ? `\n${mark}~${words}` : []));
  const key = quantities.map(({ words, latex }) => `$${latex}$, ${words.toLowerCase()}`).join('; ');
  const units = quantities.map(({ unit }) => (unit ? `(${formatUnit({ unit, exponent: 0 })})` : ''));
  return formatTable({
    ...table,
    caption: `${table.caption}\nThe values are medians, with central 90\\% credible intervals, or 99\\% limits${key && `: ${key}`}.${marks.join('')}`,
    columns: 'l'.repeat(headings.length) + 'c'.repeat(names.length),
    blocks: [
      [
        formatCells([...headings, ...quantities.map(({ latex }) => `$${latex}$`)]),
        formatCells([...headings.map(() => ''), ...units]),
      ],
      rows,
    ],
  });
}

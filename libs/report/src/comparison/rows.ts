// The rows of a comparison's table of results, for the page and for LaTeX.
import { type Estimate, estimatesOf, inPlaceOfInterval, type Quote } from '@spicule/inference';
import { lastPlace } from '@spicule/messages';
import { HEADLINE_QUANTITIES, type Model, quantityOf } from '@spicule/model';
import type { StoredComparison } from '@spicule/runs';
import { isSpoiledByThickness } from '../optical-thickness';
import { resultRow, type ResultRow } from '../results-table';

export interface Interval {
  /** Or what stands in its place, if the data give no interval. */
  median: string;
  /** Missing then, and for a fixed quantity. */
  ends?: [low: string, high: string];
  isFixed?: boolean;
}

export interface ComparisonRow extends Pick<
  ResultRow,
  'name' | 'words' | 'symbol' | 'latex' | 'unit' | 'spoiled'
> {
  /** The combined one, and then each model's. */
  intervals: Interval[];
}

/** The power of ten that very small numbers share, and what rounds them to the nearer end of their interval. */
export function roundingOf({
  q05,
  q50,
  q95,
}: Pick<Estimate, 'q05' | 'q50' | 'q95'>): { exponent: number; round(value: number): string } | undefined {
  const nearer = Math.min(q50 - q05, q95 - q50);
  if (!(nearer > 1e-9 * Math.abs(q50))) return undefined;
  const magnitude = Math.floor(Math.log10(Math.max(Math.abs(q50), nearer)));
  const exponent = magnitude < -5 ? magnitude : 0;
  const decimals = Math.min(10, Math.max(0, exponent - lastPlace(nearer)));
  return { exponent, round: (value) => (value / 10 ** exponent).toFixed(decimals) };
}

/** A mixture of models can be skewed, so a median stands for it. */
export function intervalOf(estimate: Pick<Estimate, 'q05' | 'q50' | 'q95'>, quote?: Quote): Interval {
  const rounding = roundingOf(estimate);
  if (!rounding) return { median: String(Number(estimate.q50.toPrecision(4))), isFixed: true };
  const format = (value: number): string =>
    rounding.round(value) + (rounding.exponent ? `e${rounding.exponent}` : '');
  const limit = inPlaceOfInterval(quote, format);
  return limit
    ? { median: limit }
    : { median: format(estimate.q50), ends: [format(estimate.q05), format(estimate.q95)] };
}

export function comparisonRows({ comparison, summary }: Omit<StoredComparison, 'runs'>): ComparisonRow[] {
  const combined = estimatesOf(summary);
  return HEADLINE_QUANTITIES.filter((name) => name in combined).map((name) => ({
    ...resultRow(name, combined[name]),
    spoiled: isSpoiledByThickness(summary, name),
    intervals: [
      intervalOf(combined[name], summary.quote?.[name]),
      ...comparison.models.map(({ estimates }) =>
        estimates[name] ? intervalOf(estimates[name]) : { median: '' },
      ),
    ],
  }));
}

/** The quantities in words, as in "sway and torsion". */
export function listInWords(names: string[], model?: Model): string {
  return new Intl.ListFormat('en-GB').format(
    names.map((name) => quantityOf(name, model).words.toLowerCase()),
  );
}

export function formatPercent(share: number): string {
  return share < 0.01 ? 'under 1%' : share > 0.99 ? 'over 99%' : `${Math.round(100 * share)}%`;
}

export function formatProbability(probability: number): string {
  return probability < 0.001 ? '< 0.001' : probability > 0.999 ? '> 0.999' : probability.toFixed(3);
}

export type ModelRecords = { record: { model: Model } }[];

export const modelNamed = (runs: ModelRecords, name: string): Model | undefined =>
  runs.find(({ record }) => record.model.name === name)?.record.model;

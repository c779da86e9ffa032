// The rows of a comparison's table of results, for the page and for LaTeX.
import type { Estimate } from '@spicule/inference';
import { lastPlace } from '@spicule/messages';
import { HEADLINE_QUANTITIES, type Model, quantityOf } from '@spicule/model';
import type { StoredComparison } from '@spicule/runs';
import { isSpoiledByThickness } from '../optical-thickness';
import { resultRow, type ResultRow } from '../results-table';

export interface Interval {
  median: string;
  /** Missing for a fixed quantity. */
  ends?: [low: string, high: string];
}

export interface ComparisonRow extends Pick<
  ResultRow,
  'name' | 'words' | 'symbol' | 'latex' | 'unit' | 'spoiled'
> {
  /** The combined one, and then each model's. */
  intervals: Interval[];
}

/** A mixture of models can be skewed, so a median stands for it, rounded to the nearer end of its interval. */
export function intervalOf({ q05, q50, q95 }: Pick<Estimate, 'q05' | 'q50' | 'q95'>): Interval {
  const nearer = Math.min(q50 - q05, q95 - q50);
  if (!(nearer > 1e-9 * Math.abs(q50))) return { median: String(Number(q50.toPrecision(4))) };
  const decimals = Math.min(10, Math.max(0, -lastPlace(nearer)));
  return { median: q50.toFixed(decimals), ends: [q05.toFixed(decimals), q95.toFixed(decimals)] };
}

export function comparisonRows({ comparison, summary }: Omit<StoredComparison, 'runs'>): ComparisonRow[] {
  const columns = [
    { ...summary.parameters, ...summary.derived },
    ...comparison.models.map(({ estimates }) => estimates),
  ];
  return HEADLINE_QUANTITIES.map((name) => ({
    ...resultRow(name, columns[0][name]),
    spoiled: isSpoiledByThickness(summary, name),
    intervals: columns.map((estimates) => intervalOf(estimates[name])),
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

// posterior.csv
import type { Posterior } from '@spicule/inference';
import { stringify } from 'csv-stringify/sync';

export function formatPosterior({ weights, parameters, derived }: Posterior): string {
  const columns = Object.entries({ weight: weights, ...parameters, ...derived });
  const rows = weights.map((_, i) => columns.map(([, values]) => values[i]));
  return stringify([columns.map(([name]) => name), ...rows]);
}

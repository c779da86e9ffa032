// posterior.csv
import type { Posterior, Summary } from '@spicule/inference';
import { readNumericTable } from '@spicule/io';
import { InputError } from '@spicule/messages';
import { stringify } from 'csv-stringify/sync';

export function formatPosterior({ weights, parameters, derived }: Posterior): string {
  const columns = Object.entries({ weight: weights, ...parameters, ...derived });
  const rows = weights.map((_, i) => columns.map(([, values]) => values[i]));
  return stringify([columns.map(([name]) => name), ...rows]);
}

export function readPosterior(path: string, { parameters, derived }: Summary, remedy: string): Posterior {
  const { header, rows } = readNumericTable(path);
  const column = (name: string): number[] => {
    const index = header.indexOf(name);
    if (index < 0) throw new InputError(`${path} has no column ${name}.`, remedy);
    return rows.map((row) => row[index]);
  };
  const columns = (of: object): Record<string, number[]> =>
    Object.fromEntries(Object.keys(of).map((name) => [name, column(name)]));
  return { weights: column('weight'), parameters: columns(parameters), derived: columns(derived) };
}

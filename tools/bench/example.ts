// What the benchmarks share.
import type { SourceTable } from '@spicule/forward-tensor';
import { type Experiment, IRIS_NOISE, loadSourceFunction, paperExperiment } from '@spicule/inference';
import { useBackend } from '@spicule/numerics';

export const HEIGHTS_MM = [3.3, 4.73, 6.17, 7.67, 9.11];

export async function startSource(
  sourceFunction: 'quadrature' | 'surrogate' = 'quadrature',
): Promise<SourceTable> {
  await useBackend('wasm');
  return loadSourceFunction({ sourceFunction }).table;
}

export function exampleExperiment(source: SourceTable, profiles = 250, heightsMm = HEIGHTS_MM): Experiment {
  return paperExperiment(source, { heightsMm, profiles, noise: IRIS_NOISE });
}

export function printRow(cells: (string | number)[]): void {
  console.log(
    `| ${cells.map((cell) => (typeof cell === 'number' ? Number(cell.toPrecision(3)) : cell)).join(' | ')} |`,
  );
}

// What the benchmarks share.
import { useBackend } from '@spicule/devices';
import {
  type Experiment,
  IRIS_NOISE,
  loadSourceFunction,
  paperExperiment,
  simulateObservation,
} from '@spicule/inference';
import type { Observation } from '@spicule/instrument';
import {
  coordinatesOf,
  EXAMPLE,
  isCalibration,
  PAPER_MODEL,
  type Parameters,
  type SourceTable,
} from '@spicule/model';
import { childKey, seedKey } from '@spicule/numerics';

export const HEIGHTS_MM = [3.3, 4.73, 6.17, 7.67, 9.11];

export const POPULATION_COORDINATES = Object.keys(coordinatesOf(PAPER_MODEL)).filter(
  (name) => !isCalibration(name),
);

export async function startSource(
  sourceFunction: 'quadrature' | 'surrogate' = 'quadrature',
  lines: SourceTable['lines'] = ['k'],
): Promise<SourceTable> {
  await useBackend('wasm');
  return loadSourceFunction({ sourceFunction, lines }).table;
}

export function exampleExperiment(source: SourceTable, profiles = 250, heightsMm = HEIGHTS_MM): Experiment {
  return paperExperiment(source, { heightsMm, profiles, noise: IRIS_NOISE });
}

export function printRow(cells: (string | number)[]): void {
  console.log(
    `| ${cells.map((cell) => (typeof cell === 'number' ? Number(cell.toPrecision(3)) : cell)).join(' | ')} |`,
  );
}

/** A Python with tools/requirements.txt installed. */
export const PYTHON = process.env.SPICULE_PYTHON ?? '.venv/bin/python';

/** The example, observed as the paper's data were, unless `changes` say otherwise. */
export function observeExample(
  experiment: Experiment,
  changes: Parameters = {},
  seed = 1,
): Promise<Observation> {
  return simulateObservation(
    experiment,
    { ...EXAMPLE.parameters, ...changes },
    childKey(seedKey(seed), 'observe'),
  );
}

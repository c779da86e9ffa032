// A scene's tables in the forms that the shaders read quickest.
import { sum } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import type { PopulationScene } from '../scene/scene';
import { integerTensor } from './records';

/** One array of all the parts, and where each starts. A part that recurs is sent once. */
export function joinParts(parts: ArrayLike<number>[]): { joined: tf.Tensor; starts: number[] } {
  const placed = new Map<ArrayLike<number>, number>();
  let size = 0;
  for (const part of parts) if (!placed.has(part)) placed.set(part, (size += part.length) - part.length);
  const values = new Float32Array(size);
  for (const [part, start] of placed) values.set(part, start);
  return { joined: tf.tensor(values), starts: parts.map((part) => placed.get(part) as number) };
}

/** The `tables` and the `directory` of hits.wgsl, for one population of each particle. */
export function populationTables(populations: PopulationScene[], reads: string[]): Record<string, tf.Tensor> {
  const { joined, starts } = joinParts(
    populations.flatMap(({ values, tables }) => reads.map((name) => tables[name] ?? [values[name]])),
  );
  const rows = populations.map(({ key, counts }, i) =>
    key.concat(counts, starts.slice(i * reads.length, (i + 1) * reads.length)),
  );
  return {
    tables: joined,
    directory: integerTensor([populations[0].counts.length, rows[0].length].concat(...rows)),
  };
}

/** The `roster` of roster.wgsl, for one population in each job. */
export function rosterTable(jobs: { population: PopulationScene; forest: number }[]): tf.Tensor {
  const counts = jobs.map(({ population, forest }) => population.counts[forest]);
  const values = new Float32Array(2 * (jobs.length + sum(counts)));
  let start = jobs.length;
  jobs.forEach(({ population, forest }, job) => {
    values[2 * job] = start;
    population.roster?.write(forest, values.subarray(2 * start));
    start += counts[job];
  });
  return tf.tensor(values);
}

export interface Bands {
  /** See transfer.wgsl. */
  values: Float32Array;
  bandCells: number;
}

/** Keeps of a [cell][pixel] matrix, for each pixel, only the cells that reach it. */
export function instrumentBands(matrix: Float32Array, cells: number, pixels: number): Bands {
  const starts: number[] = [];
  let bandCells = 1;
  for (let pixel = 0; pixel < pixels; pixel++) {
    let start = 0;
    while (start < cells - 1 && matrix[start * pixels + pixel] === 0) start++;
    let end = cells;
    while (end > start + bandCells && matrix[(end - 1) * pixels + pixel] === 0) end--;
    starts.push(start);
    bandCells = Math.max(bandCells, end - start);
  }
  const values = new Float32Array(pixels * (1 + bandCells));
  starts.forEach((start, pixel) => {
    const band = pixel * (1 + bandCells);
    values[band] = start;
    for (let k = 0; k < bandCells && start + k < cells; k++)
      values[band + 1 + k] = matrix[(start + k) * pixels + pixel];
  });
  return { values, bandCells };
}

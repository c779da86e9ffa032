// A scene's tables in the forms that the shaders read quickest.
import { sum } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import type { Given } from '../scene/given';
import type { PopulationScene } from '../scene/scene';
import { scratchFloats } from '../scene/scratch';
import { SOLVED } from './field-layout';

/** One array of all the parts, and where each starts. A table that recurs is sent once. */
export function joinParts(parts: (ArrayLike<number> | number)[]): { joined: tf.Tensor; starts: number[] } {
  const placed = new Map<ArrayLike<number>, number>();
  let size = 0;
  const starts = parts.map((part) => {
    if (typeof part === 'number') return size++;
    if (!placed.has(part)) placed.set(part, (size += part.length) - part.length);
    return placed.get(part) as number;
  });
  const values = scratchFloats(size);
  parts.forEach((part, i) => typeof part === 'number' && (values[starts[i]] = part));
  for (const [part, start] of placed) values.set(part, start);
  return { joined: tf.tensor(values), starts };
}

/** One particle's. */
interface DirectoryRow {
  own: readonly number[];
  given: Given;
  /** Where its mean field starts, if the device has solved one. */
  fieldStart?: number;
}

/** The `tables` and the `directory` of tables.wgsl. */
export function directoryOf(rows: DirectoryRow[], reads: string[]): Record<string, tf.Tensor> {
  const solved = reads.map((name) => SOLVED.starts.get(name));
  const parts: (Float32Array | number)[] = [];
  for (const { given } of rows)
    reads.forEach((name, k) =>
      parts.push(solved[k] === undefined ? (given.values[name] ?? given.tables[name]) : 0),
    );
  const { joined, starts } = joinParts(parts);
  const ownWords = rows[0].own.length;
  const rowWords = ownWords + reads.length;
  const words = new Int32Array(2 + rows.length * rowWords);
  words.set([ownWords, rowWords]);
  rows.forEach(({ own, fieldStart = 0 }, row) => {
    const at = 2 + row * rowWords;
    words.set(own, at);
    solved.forEach(
      (start, k) =>
        (words[at + ownWords + k] =
          start === undefined ? starts[row * reads.length + k] : fieldStart + start),
    );
  });
  return { tables: joined, directory: tf.tensor(words) };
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

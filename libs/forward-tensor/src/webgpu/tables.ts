// A scene's tables in the forms that the shaders read quickest.
import * as tf from '@tensorflow/tfjs-core';
import { POOL_SIZE, SHAPE, SHAPE_FIELDS } from '../scene/shape-pool';

/** Each particle's part of a table that was made on the host. */
export function rowsOf(table: tf.Tensor): Float32Array[] {
  const values = table.dataSync<'float32'>();
  const size = values.length / table.shape[0];
  return Array.from({ length: table.shape[0] }, (_, i) => values.subarray(i * size, (i + 1) * size));
}

/** See draw.wgsl. Whole numbers, since single precision would round the rare shapes away. */
export function earlierShares(pools: Float32Array[]): tf.Tensor {
  const shares = new Int32Array(pools.length * POOL_SIZE);
  const earlier = new Float64Array(POOL_SIZE + 1);
  pools.forEach((pool, particle) => {
    for (let k = 0; k < POOL_SIZE; k++) earlier[k + 1] = earlier[k] + pool[k * SHAPE_FIELDS + SHAPE.expected];
    const scale = 2 ** 31 / earlier[POOL_SIZE];
    for (let k = 0; k < POOL_SIZE; k++) shares[particle * POOL_SIZE + k] = Math.round(earlier[k] * scale);
  });
  return tf.tensor(shares);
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
  for (let pixel = 0, start = 0; pixel < pixels; pixel++) {
    // Pixels ascend, so no band starts before the one of the pixel before.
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

import { column, meanRow, range, standardDeviation, type Vector } from '@spicule/numerics';

/** Brings each column to order one, as a network needs. A constant column has a factor of 0. */
export interface Scaling {
  centre: Float64Array;
  factors: Float64Array;
}

export function fitScaling(rows: Vector[]): Scaling {
  const centre = meanRow(rows);
  const factors = centre.map((middle, j) => {
    const spread = standardDeviation(column(rows, j));
    return spread > 1e-12 * Math.abs(middle) ? 1 / spread : 0;
  });
  return { centre, factors };
}

/** The scaled rows, one after another. */
export function packRows(rows: Vector[], { centre, factors }: Scaling): Float32Array {
  const packed = new Float32Array(rows.length * centre.length);
  let at = 0;
  for (const row of rows)
    for (let j = 0; j < centre.length; j++) packed[at++] = (row[j] - centre[j]) * factors[j];
  return packed;
}

export function unpackRows(packed: Float32Array, width: number): Float32Array[] {
  return range(packed.length / width).map((i) => packed.subarray(i * width, (i + 1) * width));
}

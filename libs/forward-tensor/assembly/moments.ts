// The sums behind src/ops/profile-moments.ts. Rows of `compressed` are padded with zeros to whole vectors.
import {
  add,
  constant,
  log2,
  madd,
  mul,
  one,
  root,
  sub,
  sumLanes,
  zero,
} from '../../devices/assembly/vector';
import { firstLanes } from './lanes';

const K = memory.data<f32>([0.69314718]);

/** |x| + √(x² + 1), with the sign of x. Its `signedLog` is asinh x. */
function signedExpAsinh(x: v128): v128 {
  const size = f32x4.abs(x);
  return v128.xor(add(size, root(madd(x, x, one()))), v128.xor(x, size));
}

function signedLog(x: v128): v128 {
  const size = f32x4.abs(x);
  return v128.xor(mul(log2(size), constant(K, 0)), v128.xor(x, size));
}

export function asinh(x: v128): v128 {
  return signedLog(signedExpAsinh(x));
}

/** Replaces `count` values by the asinh of their multiple. */
export function compressInPlace(at: usize, count: i32, scale: f32): void {
  for (const end = at + ((<usize>count) << 2); at < end; at += 16)
    v128.store(at, asinh(mul(v128.load(at), f32x4.splat(scale))));
}

/**
 * Writes the asinh of the profiles' multiples into padded rows, each profile's plain sum, and the sums of the
 * compressed columns.
 */
export function compressRows(
  spectra: usize,
  rows: i32,
  pixels: i32,
  scale: f32,
  to: usize,
  rowSums: usize,
  columnSums: usize,
): void {
  const whole = (<usize>((pixels - 1) >> 2)) << 4;
  const tail = firstLanes(((pixels - 1) & 3) + 1);
  const factor = f32x4.splat(scale);
  memory.fill(columnSums, 0, whole + 16);
  for (let row = 0; row < rows; row++, spectra += pixels << 2, to += whole + 16) {
    // The root and the logarithm are slow, and overlap better in loops of their own.
    let sum = v128.and(v128.load(spectra + whole), tail);
    v128.store(to + whole, signedExpAsinh(mul(sum, factor)));
    for (let i: usize = 0; i < whole; i += 16) {
      const values = v128.load(spectra + i);
      v128.store(to + i, signedExpAsinh(mul(values, factor)));
      sum = add(sum, values);
    }
    store<f32>(rowSums + (row << 2), sumLanes(sum));
    for (let i: usize = 0; i <= whole; i += 16) {
      const compressed = signedLog(v128.load(to + i));
      v128.store(to + i, compressed);
      v128.store(columnSums + i, add(v128.load(columnSums + i), compressed));
    }
  }
}

/** Turns the columns' sums into their means, subtracts those, and writes the variances. */
export function centreColumns(
  compressed: usize,
  rows: i32,
  rowBytes: usize,
  means: usize,
  variances: usize,
): void {
  const share = f32x4.splat(1 / <f32>rows);
  memory.fill(variances, 0, rowBytes);
  for (let i: usize = 0; i < rowBytes; i += 16) v128.store(means + i, mul(v128.load(means + i), share));
  for (let row = 0; row < rows; row++, compressed += rowBytes) {
    for (let i: usize = 0; i < rowBytes; i += 16) {
      const residual = sub(v128.load(compressed + i), v128.load(means + i));
      v128.store(compressed + i, residual);
      v128.store(variances + i, madd(residual, residual, v128.load(variances + i)));
    }
  }
  for (let i: usize = 0; i < rowBytes; i += 16)
    v128.store(variances + i, mul(v128.load(variances + i), share));
}

function addSquare(difference: v128, sum: v128): v128 {
  return madd(difference, difference, sum);
}

/** The mean square difference between two blocks of rows, over their first `columns` columns. */
export function meanSquareDifference(a: usize, b: usize, rows: i32, rowBytes: usize, columns: i32): f32 {
  const whole = (<usize>((columns - 1) >> 2)) << 4;
  const tail = firstLanes(((columns - 1) & 3) + 1);
  let total = zero();
  for (let row = 0; row < rows; row++, a += rowBytes, b += rowBytes) {
    // Four sums, so that none waits for the one before.
    let first = addSquare(v128.and(sub(v128.load(a + whole), v128.load(b + whole)), tail), zero());
    let second = zero();
    let third = zero();
    let fourth = zero();
    let i: usize = 0;
    for (; i + 64 <= whole; i += 64) {
      first = addSquare(sub(v128.load(a + i), v128.load(b + i)), first);
      second = addSquare(sub(v128.load(a + i, 16), v128.load(b + i, 16)), second);
      third = addSquare(sub(v128.load(a + i, 32), v128.load(b + i, 32)), third);
      fourth = addSquare(sub(v128.load(a + i, 48), v128.load(b + i, 48)), fourth);
    }
    for (; i < whole; i += 16) first = addSquare(sub(v128.load(a + i), v128.load(b + i)), first);
    total = add(total, add(add(first, second), add(third, fourth)));
  }
  return sumLanes(total) / (<f32>rows * <f32>columns);
}

// The sums behind src/ops/bin-profiles.ts and src/change.ts. A binned profile is four vectors.
import { add, div, madd, mul, one, root, sub, sumLanes, zero } from '../../devices/assembly/vector';
import { asinh } from './moments';

const BINNED_BYTES: usize = 64;
/** A profile's compressed bins, and one more vector that starts with its brightness and its shift. */
const ROW_BYTES: usize = 80;

/**
 * @param terms five words each: a pixel's offset in bytes, and its weight in each of four bins
 * @param ends for each four bins, the address at which their terms end
 */
export function binRows(spectra: usize, rows: i32, pixels: i32, terms: usize, ends: usize, to: usize): void {
  for (; rows > 0; rows--, spectra += pixels << 2) {
    for (let term = terms, group: usize = 0; group < 16; group += 4, to += 16) {
      let sum = zero();
      for (const end = load<usize>(ends + group); term < end; term += 20)
        sum = madd(v128.load32_splat(spectra + load<usize>(term)), v128.load(term, 4), sum);
      v128.store(to, sum);
    }
  }
}

/** @param offsets of the bins, from the rest wavelength */
export function describeRows(binned: usize, rows: i32, scale: f32, offsets: usize, to: usize): void {
  for (; rows > 0; rows--, binned += BINNED_BYTES, to += ROW_BYTES) {
    let whole = zero();
    let weights = zero();
    let moments = zero();
    for (let at: usize = 0; at < BINNED_BYTES; at += 16) {
      const intensity = mul(v128.load(binned + at), f32x4.splat(scale));
      // Linear in the noise, and a square root above it.
      const compressed = div(intensity, root(add(one(), f32x4.abs(intensity))));
      v128.store(to + at, compressed);
      whole = add(whole, intensity);
      weights = add(weights, compressed);
      moments = madd(compressed, v128.load(offsets + at), moments);
    }
    const weight = sumLanes(weights);
    v128.store(to, asinh(f32x4.splat(0.75 * sumLanes(whole))), BINNED_BYTES);
    // The centroid of a line that is lost in the noise tends to 0.
    store<f32>(to, sumLanes(moments) / Mathf.sqrt(weight * weight + 4), BINNED_BYTES + 4);
  }
}

/**
 * Adds the squares of the pairs' differences, about their mean, to three `totals`: of the brightness, of the shift and
 * of all the bins.
 * @param pairs the numbers of two rows each
 */
export function addChanges(rows: usize, pairs: usize, count: i32, totals: usize): void {
  for (let at: usize = 0; at < ROW_BYTES; at += 16) {
    let sum = zero();
    let squares = zero();
    for (let pair = pairs, end = pairs + (count << 3); pair < end; pair += 8) {
      const step = sub(
        v128.load(rows + at + load<usize>(pair, 4) * ROW_BYTES),
        v128.load(rows + at + load<usize>(pair) * ROW_BYTES),
      );
      sum = add(sum, step);
      squares = madd(step, step, squares);
    }
    squares = sub(squares, div(mul(sum, sum), f32x4.splat(<f32>count)));
    if (at < BINNED_BYTES) store<f32>(totals, load<f32>(totals, 8) + sumLanes(squares), 8);
    else v128.store64_lane(totals, add(v128.load(totals), squares), 0);
  }
}

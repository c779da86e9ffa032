// Between the generated loops of src/wasm/hit-kernels.ts: which hits are kept, and in what order.
import { add, div, madd, most, mul, nearestInteger, sumLanes, zero } from '../../devices/assembly/vector';
import { pack, packing } from './lanes';

// The columns that hold each spicule's index, and a uniform number.
const INDEX = 1;
const THINNING_DRAW = 2;

const MAX_SLABS = 1024;
const SPICULES_PER_SLAB = 6;
const LAST_IN_SLAB = memory.data(4 * MAX_SLABS, 16);

/**
 * Russian roulette: a crossing whose depth, in the first column, is below `threshold` is kept with the chance
 * depth / threshold. A spicule keeps its random number on every ray, so neighbouring rays keep nearly the same hits.
 * Packs the crossings, with their spicule's index in one more column, and returns how many are left.
 * Adds the depths and their squares to the two `totals`.
 */
export function thinWeakHits(
  spicules: usize,
  crossings: usize,
  stride: usize,
  columns: usize,
  count: i32,
  threshold: f32,
  totals: usize,
): i32 {
  const floor = f32x4.splat(threshold);
  const end = (<usize>count) << 2;
  const indices = columns * stride;
  // The spare lanes of the last vector miss.
  v128.store(crossings + end, zero());
  v128.store(spicules + THINNING_DRAW * stride + end, zero());
  let sum = zero();
  let squares = zero();
  let to = crossings;
  for (let i: usize = 0; i < end; i += 16) {
    const depth = v128.load(crossings + i);
    sum = add(sum, depth);
    squares = madd(depth, depth, squares);
    const mask = i32x4.bitmask(f32x4.gt(depth, mul(floor, v128.load(spicules + THINNING_DRAW * stride + i))));
    const order = packing(mask);
    pack(to, depth, order);
    for (let column = stride; column < indices; column += stride)
      pack(to + column, v128.load(crossings + column + i), order);
    pack(to + indices, v128.load(spicules + INDEX * stride + i), order);
    to += popcnt(mask) << 2;
  }
  // The spare lanes of the last vector must point at a spicule that exists.
  v128.store(to + indices, zero());
  store<f32>(totals, load<f32>(totals) + sumLanes(sum));
  store<f32>(totals, load<f32>(totals, 4) + sumLanes(squares), 4);
  return <i32>((to - crossings) >> 2);
}

/**
 * Replaces the column `ys` by links from each hit to the next nearer one, as byte offsets, and returns the first.
 * Hits are sorted into thin slabs, and stay in their random order within each. The column needs room for
 * MAX_SLABS more entries, which head the slabs.
 * @param spicules those that were crossed. Neighbouring rays share them, and so have the same slabs and order.
 */
export function linkFarToNear(ys: usize, count: i32, spicules: i32, typicalYMm: f32): usize {
  const slabs = min(MAX_SLABS, 16 + spicules / SPICULES_PER_SLAB);
  const end = (<usize>count) << 2;
  const typical = f32x4.splat(typicalYMm);
  const middle = f32x4.splat(<f32>(slabs - 1) / 2);
  for (let at = ys; at < ys + end; at += 16) {
    const y = v128.load(at);
    // `most` turns a NaN into the first slab.
    const slab = most(zero(), madd(div(y, add(f32x4.abs(y), typical)), middle, middle));
    v128.store(at, i32x4.shl(nearestInteger(slab), 2));
  }
  const slabsEnd = (<usize>slabs) << 2;
  let heads = i32x4.add(i32x4.splat(<i32>end), i32x4(0, 4, 8, 12));
  for (let slab: usize = 0; slab < slabsEnd; slab += 16) {
    v128.store(LAST_IN_SLAB + slab, heads);
    heads = i32x4.add(heads, i32x4.splat(16));
  }
  for (let hit: usize = 0; hit < end; hit += 4) {
    const last = LAST_IN_SLAB + load<usize>(ys + hit);
    store<usize>(ys + load<usize>(last), hit);
    store<usize>(last, hit);
  }
  let following: usize = 0;
  for (let slab = slabsEnd; slab > 0;) {
    slab -= 4;
    const last = load<usize>(LAST_IN_SLAB + slab);
    const first = load<usize>(ys + end + slab);
    store<usize>(ys + last, following);
    following = select<usize>(following, first, last == end + slab);
  }
  return following;
}

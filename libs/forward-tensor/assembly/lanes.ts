// Moving values between lanes and memory.

/** For each of the 16 lane masks, the byte shuffle that moves the chosen lanes to the front. */
export const PACKINGS = memory.data(256, 16);
for (let mask = 0; mask < 16; mask++) {
  for (let lane = 0, to = 0; lane < 4; lane++) {
    if ((mask >> lane) & 1) store<u32>(PACKINGS + 16 * mask + 4 * to++, 0x03020100 + 0x04040404 * lane);
  }
}

export function packing(mask: i32): v128 {
  return v128.load(PACKINGS + (mask << 4));
}

/** Stores the lanes that `order` chose at `to`, followed by junk up to four values. */
export function pack(to: usize, values: v128, order: v128): void {
  if (ASC_FEATURE_RELAXED_SIMD) v128.store(to, i8x16.relaxed_swizzle(values, order));
  else v128.store(to, i8x16.swizzle(values, order));
}

export function fillVector(at: usize, value: f32): void {
  v128.store(at, f32x4.splat(value));
}

/** Zeroes one vector in each of so many columns. */
export function clearLanes(at: usize, stride: usize, columns: i32): void {
  for (; columns > 0; columns--, at += stride) v128.store(at, f32x4.splat(0));
}

const FIRST_LANES = memory.data<i32>([-1, -1, -1, -1, 0, 0, 0, 0], 16);

/** All bits set in the first `count` lanes, for a count from 0 to 4. */
export function firstLanes(count: i32): v128 {
  return v128.load(FIRST_LANES + 16 - (count << 2));
}

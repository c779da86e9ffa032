import type { Key } from '@spicule/numerics';

/** A key as a seed for TensorFlow.js's random ops, which take 0 to mean no seed. */
export function tensorSeed([high, low]: Key): number {
  return 1 + (high >>> 12) * 2 ** 32 + low;
}

// Random numbers as a hash of a key and a counter, so that a device draws a whole batch at once, and each row
// comes out the same in any batch. TensorFlow's stateless ops take one key for each launch.
import type { Key } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import type { HostArray } from './compile';

/** The integer hash of random.ts. */
export const MIX = { shifts: [16, 15, 15], factors: [0x21f0aaad, 0x735a2d97] };
/** With one more, float32 would round the largest number to 1. */
export const UNIT_BITS = 23;

/** [key][word][half]. A float32 holds half of a word exactly. */
export function keyTable(keys: Key[]): HostArray {
  const values = new Float32Array(4 * keys.length);
  keys.forEach(([high, low], i) => values.set([high >>> 16, high & 0xffff, low >>> 16, low & 0xffff], 4 * i));
  return { values, shape: [keys.length, 2, 2] };
}

function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> MIX.shifts[0]), MIX.factors[0]);
  x = Math.imul(x ^ (x >>> MIX.shifts[1]), MIX.factors[1]);
  return x ^ (x >>> MIX.shifts[2]);
}

function hostUniform(
  halves: Float32Array,
  stream: number,
  count: number,
  counters?: Float32Array,
): Float32Array {
  const values = new Float32Array((halves.length / 4) * count);
  for (let key = 0, at = 0; key < halves.length; key += 4) {
    const [start, seed] = [0, 2].map((word) => (halves[key + word] << 16) | halves[key + word + 1]);
    const mask = mix(seed + stream);
    for (let i = 0; i < count; i++, at++)
      values[at] =
        ((mix(mix(start + (counters ? counters[at] : i)) ^ mask) >>> (32 - UNIT_BITS)) + 0.5) *
        2 ** -UNIT_BITS;
  }
  return values;
}

/**
 * [key][count], uniform and never 0 or 1, for the keys of a `keyTable`. A longer row starts as a shorter one does.
 * @param counters [key][count]: the places in each key's row to take, if not 0, 1, 2…
 */
export function counterUniform(
  keys: tf.Tensor,
  stream: number,
  count: number,
  counters?: tf.Tensor,
): tf.Tensor {
  if (tf.getKernel('CounterUniform', tf.getBackend()))
    return tf
      .engine()
      .runKernel('CounterUniform', { keys, ...(counters && { counters }) }, { stream, count });
  const values = hostUniform(keys.dataSync<'float32'>(), stream, count, counters?.dataSync<'float32'>());
  return tf.tensor(values, [keys.shape[0], count]);
}

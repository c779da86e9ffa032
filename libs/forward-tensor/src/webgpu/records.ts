import * as tf from '@tensorflow/tfjs-core';

/** One WGSL struct that has its u32 members first and its f32 members after them. */
export interface StructFields {
  integers: number[];
  floats: number[];
}

/** An array of structs, bit for bit as a shader reads it. */
export function structTensor(structs: StructFields[]): tf.Tensor {
  const size = structs[0].integers.length + structs[0].floats.length;
  const words = new Int32Array(structs.length * size);
  const asFloats = new Float32Array(words.buffer);
  structs.forEach(({ integers, floats }, i) => {
    words.set(integers, i * size);
    asFloats.set(floats, i * size + integers.length);
  });
  return tf.tensor(words);
}

export function integerTensor(values: number[]): tf.Tensor {
  return tf.tensor(new Int32Array(values));
}

import * as tf from '@tensorflow/tfjs-core';

/** On `webgpu` too the networks run in WebAssembly: it has no standard ops, and cannot be read without waiting. */
export function takesKernels(): boolean {
  return ['wasm', 'webgpu'].includes(tf.getBackend());
}

/**
 * The values that `compute` gives, with all its tensors freed.
 * They are read outside `tidy`, which would search a returned array for tensors, entry by entry.
 */
export function valuesOf(compute: () => tf.Tensor): Float32Array {
  const result = tf.tidy(compute);
  const values = result.dataSync<'float32'>();
  result.dispose();
  return values;
}

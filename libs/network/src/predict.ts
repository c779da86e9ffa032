import { defineOp } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { fusedForward } from './fused';
import { countRows, type Network } from './network';
import { plainForward } from './plain';
import { valuesOf } from './values';

/** weights [weights], inputs [rows, inputs] → [rows, outputs] */
const forward = defineOp<Record<'weights' | 'inputs', tf.Tensor>, { sizes: number[] }>('DenseForward', {
  plain: ({ weights, inputs }, { sizes }) => plainForward(sizes, weights, inputs),
  wasm: ({ weights, inputs }, { sizes }) => fusedForward(sizes, weights.values, inputs.values),
});

/** One row of outputs for each row of `inputs`. A row's result does not depend on the others. */
export function predict(network: Network, inputs: Float32Array): Float32Array {
  const { sizes, weights } = network;
  const rows = countRows(network, inputs);
  if (rows === 0) return new Float32Array(0);
  return valuesOf(() => {
    const tensors = { weights: tf.tensor1d(weights), inputs: tf.tensor2d(inputs, [rows, sizes[0]]) };
    return forward(tensors, { sizes });
  });
}

import '@tensorflow/tfjs-backend-cpu';
import '@tensorflow/tfjs-backend-wasm';
import type { BackendWasm } from '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs-core';

/** `wasm` has our fused kernels; `cpu` runs the same ops as plain tensor code, far more slowly. */
export type Backend = 'wasm' | 'cpu';

export async function useBackend(backend: Backend): Promise<void> {
  // Production mode silences the advice to install tfjs-node.
  tf.enableProdMode();
  if (!(await tf.setBackend(backend)))
    throw new Error(`TensorFlow.js could not start its ${backend} back end.`);
}

type Inputs = Record<string, tf.Tensor>;

export interface FusedOutput {
  values: Float32Array;
  shape: number[];
}

export interface OpDefinition<I extends Inputs, A> {
  /** The op in plain tensor code, which runs on any back end. */
  plain(inputs: I, attributes: A): tf.Tensor;
  /** The `wasm` kernel. Its inputs are views that it must not change or keep. What it returns is copied. */
  wasm(inputs: { [K in keyof I]: FusedOutput }, attributes: A): FusedOutput;
}

/** Defines an op that takes the active back end's fused kernel, if there is one, and plain tensor code if not. */
export function defineOp<I extends Inputs, A>(
  name: string,
  definition: OpDefinition<I, A>,
): (inputs: I, attributes: A) => tf.Tensor {
  tf.registerKernel({
    kernelName: name,
    backendName: 'wasm',
    kernelFunc: ({ inputs, attrs, backend }) => {
      const store = backend as BackendWasm;
      const arrays = Object.entries(inputs as Inputs).map(([key, input]) => [
        key,
        { values: store.typedArrayFromHeap(input), shape: input.shape },
      ]);
      const { values, shape } = definition.wasm(Object.fromEntries(arrays), attrs as A);
      return { dataId: store.write(values, shape, 'float32'), shape, dtype: 'float32' };
    },
  });
  return (inputs, attributes) =>
    tf.getKernel(name, tf.getBackend())
      ? tf.engine().runKernel(name, inputs, attributes as tf.NamedAttrMap)
      : tf.tidy(() => definition.plain(inputs, attributes));
}

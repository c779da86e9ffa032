import { type Key, multiply, Random } from '@spicule/numerics';

/** A dense network with tanh hidden layers and a linear output. */
export interface Network {
  /** Inputs, each hidden layer, outputs. */
  sizes: number[];
  /** Layer after layer: its [inputs × outputs] matrix by rows, then its biases. */
  weights: Float32Array;
}

export interface Layer {
  inputs: number;
  outputs: number;
  /** Where its matrix starts among the weights. */
  offset: number;
}

export function weightCount(sizes: number[]): number {
  return sizes.slice(1).reduce((count, outputs, i) => count + (sizes[i] + 1) * outputs, 0);
}

export function layersOf(sizes: number[]): Layer[] {
  return sizes
    .slice(1)
    .map((outputs, i) => ({ inputs: sizes[i], outputs, offset: weightCount(sizes.slice(0, i + 1)) }));
}

function checkSizes(sizes: number[]): void {
  if (sizes.length < 2 || !sizes.every((size) => Number.isInteger(size) && size > 0))
    throw new RangeError(`A network needs two or more positive, whole sizes, not [${sizes}].`);
}

/** How many rows `inputs` has. Kernels do not check bounds, so every shape is checked here first. */
export function countRows({ sizes, weights }: Network, inputs: Float32Array): number {
  checkSizes(sizes);
  if (weights.length !== weightCount(sizes))
    throw new RangeError(`Sizes [${sizes}] need ${weightCount(sizes)} weights, not ${weights.length}.`);
  if (inputs.length % sizes[0] !== 0)
    throw new RangeError(`${inputs.length} input values do not make rows of ${sizes[0]}.`);
  return inputs.length / sizes[0];
}

/** Glorot's normal weights and zero biases, which suit inputs and targets of order one. */
export function initialNetwork(sizes: number[], key: Key): Network {
  checkSizes(sizes);
  const random = new Random(key);
  const weights = new Float32Array(weightCount(sizes));
  for (const { inputs, outputs, offset } of layersOf(sizes)) {
    const spread = Math.sqrt(2 / (inputs + outputs));
    for (let i = 0; i < inputs * outputs; i++) weights[offset + i] = spread * random.normal();
  }
  return { sizes: [...sizes], weights };
}

/** The network whose outputs are `matrix` × the given network's outputs, at no extra cost. */
export function mapOutputs({ sizes, weights }: Network, matrix: ArrayLike<number>[]): Network {
  const { inputs, outputs, offset } = layersOf(sizes)[sizes.length - 2];
  const mappedSizes = [...sizes.slice(0, -1), matrix.length];
  const mapped = new Float32Array(weightCount(mappedSizes));
  mapped.set(weights.subarray(0, offset));
  // The biases follow the matrix, as one more row.
  for (let i = 0; i <= inputs; i++) {
    const row = weights.subarray(offset + i * outputs, offset + (i + 1) * outputs);
    mapped.set(multiply(matrix, row), offset + i * matrix.length);
  }
  return { sizes: mappedSizes, weights: mapped };
}

/** One layer that computes `matrix` × inputs + `biases`. */
export function linearNetwork(matrix: ArrayLike<number>[], biases: ArrayLike<number>): Network {
  const sizes = [matrix[0].length, matrix.length];
  const weights = new Float32Array(weightCount(sizes));
  matrix.forEach((row, k) => {
    for (let i = 0; i < sizes[0]; i++) weights[i * sizes[1] + k] = row[i];
  });
  weights.set(biases, sizes[0] * sizes[1]);
  return { sizes, weights };
}

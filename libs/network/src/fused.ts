// The two ops on the SIMD kernels, with back-propagation written out.
import type { FusedOutput } from '@spicule/devices';
import { type AdamRun, BETA_1, BETA_2, EPSILON, stepFactors } from './adam';
import { FLOAT_BYTES, Workspace } from './workspace';

/** Few enough that a layer's input and output stay in the first-level cache. */
const ROWS_AT_ONCE = 32;
/** Weights and Adam's two moments. The gradients make one more plane. */
const STATE_PLANES = 3;

export function fusedForward(sizes: number[], weights: Float32Array, inputs: Float32Array): FusedOutput {
  const space = new Workspace(sizes, { rows: ROWS_AT_ONCE, planes: 1 });
  const { module, kernels } = space;
  const { output, outputs, outputWidth } = space.last;
  const rows = inputs.length / sizes[0];
  space.loadPlane(module.put(weights), 0);
  const source = module.put(inputs);
  const result = module.allocate(rows * outputs);
  for (let row = 0; row < rows; row += ROWS_AT_ONCE) {
    const count = Math.min(ROWS_AT_ONCE, rows - row);
    space.forward(source + FLOAT_BYTES * row * sizes[0], count);
    kernels.copyRows(result + FLOAT_BYTES * row * outputs, outputs, output, outputWidth, count, outputs);
  }
  return { values: module.floats(result, rows * outputs), shape: [rows, outputs] };
}

/** Returns the function that fills the plane of gradients after a forward pass, given the targets' address. */
function backwardPass(
  space: Workspace,
  rows: number,
  { huberDelta, loss }: AdamRun,
): (targets: number) => void {
  const { module, kernels, layers, last } = space;
  const widest = Math.max(...layers.map((layer) => layer.outputWidth));
  const zeroRow = space.zeros(widest);
  const transposed = space.zeros(widest * widest);
  // The loss's slope in each layer's sums. Products write whole blocks of four rows.
  const slopes = layers.map((layer) => space.zeros((rows + 3) * layer.outputWidth));
  const toGradient = FLOAT_BYTES * STATE_PLANES * space.plane;
  return (targets) => {
    const top = slopes[layers.length - 1];
    if (loss) {
      const [outputs, lossSlopes] = [last.output, top].map((at) =>
        module.floats(at, rows * last.outputWidth),
      );
      const wanted = module.floats(targets, rows * loss.targetCount);
      for (let row = 0; row < rows; row++)
        loss.slope(outputs, row * last.outputWidth, wanted, row * loss.targetCount, lossSlopes);
    } else {
      kernels.copyRows(top, last.outputWidth, targets, last.outputs, rows, last.outputs);
      kernels.huberSlope(top, last.output, rows * last.outputWidth, huberDelta, 1 / (rows * last.outputs));
    }
    for (let index = layers.length - 1; index >= 0; index--) {
      const { matrix, biases, input, inputs, inputWidth, outputs, outputWidth } = layers[index];
      const slope = slopes[index];
      kernels.product(matrix + toGradient, zeroRow, input, 1, inputWidth, slope, inputs, rows, outputWidth);
      kernels.sumRows(biases + toGradient, slope, rows, outputWidth);
      if (index === 0) break;
      const below = slopes[index - 1];
      kernels.transpose(transposed, matrix, inputWidth, outputWidth);
      kernels.product(below, zeroRow, slope, outputWidth, 1, transposed, rows, outputs, inputWidth);
      kernels.tanhBackward(below, input, rows * inputWidth);
    }
  };
}

function update(space: Workspace, { stepSize, keep }: { stepSize: number; keep: number }): void {
  const { module, kernels, plane } = space;
  module.scope(() => {
    const forMatrices = module.put([BETA_1, BETA_2, stepSize, EPSILON, keep]);
    const forBiases = module.put([BETA_1, BETA_2, stepSize, EPSILON, 1]);
    for (const { matrix, biases, inputs, outputWidth } of space.layers) {
      kernels.adam(matrix, plane, inputs * outputWidth, forMatrices);
      kernels.adam(biases, plane, outputWidth, forBiases);
    }
  });
}

export function fusedAdam(
  { state, inputs, targets }: Record<'state' | 'inputs' | 'targets', FusedOutput>,
  run: AdamRun,
): FusedOutput {
  const [steps, rows, inputCount] = inputs.shape;
  const space = new Workspace(run.sizes, { rows, planes: STATE_PLANES + 1 });
  const { module } = space;
  const backward = backwardPass(space, rows, run);
  const [stateAt, inputsAt, targetsAt] = [state, inputs, targets].map(({ values }) => module.put(values));
  const planeAt = (plane: number): number => stateAt + FLOAT_BYTES * plane * state.shape[1];
  for (let plane = 0; plane < STATE_PLANES; plane++) space.loadPlane(planeAt(plane), plane);
  for (let step = 0; step < steps; step++) {
    space.forward(inputsAt + FLOAT_BYTES * step * rows * inputCount, rows);
    backward(targetsAt + FLOAT_BYTES * step * rows * targets.shape[2]);
    update(space, stepFactors(run, step));
  }
  for (let plane = 0; plane < STATE_PLANES; plane++) space.storePlane(planeAt(plane), plane);
  return { values: module.floats(stateAt, state.values.length), shape: state.shape };
}

// The two ops in plain tensor code, for back ends without a fused kernel.
import * as tf from '@tensorflow/tfjs-core';
import { type AdamRun, BETA_1, BETA_2, EPSILON, stepFactors } from './adam';
import { type Layer, layersOf, weightCount } from './network';

function matrixOf(weights: tf.Tensor, { inputs, outputs, offset }: Layer): tf.Tensor {
  return tf.reshape(tf.slice(weights, offset, inputs * outputs), [inputs, outputs]);
}

/** The rows that enter the network, then each layer's output. */
function signalsOf(sizes: number[], weights: tf.Tensor, rows: tf.Tensor): tf.Tensor[] {
  const signals = [rows];
  layersOf(sizes).forEach((layer, index) => {
    const biases = tf.slice(weights, layer.offset + layer.inputs * layer.outputs, layer.outputs);
    const sums = tf.add(tf.matMul(signals[index], matrixOf(weights, layer)), biases);
    signals.push(index < sizes.length - 2 ? tf.tanh(sums) : sums);
  });
  return signals;
}

export function plainForward(sizes: number[], weights: tf.Tensor, rows: tf.Tensor): tf.Tensor {
  return signalsOf(sizes, weights, rows)[sizes.length - 1];
}

/** The mean Huber loss's gradient. It is written out because tfjs-core's Node build registers no gradients. */
export function plainGradient(
  { weights, rows, targets }: Record<'weights' | 'rows' | 'targets', tf.Tensor>,
  { sizes, huberDelta }: Pick<AdamRun, 'sizes' | 'huberDelta'>,
): tf.Tensor {
  const signals = signalsOf(sizes, weights, rows);
  const errors = tf.sub(signals[sizes.length - 1], targets);
  let slopes = tf.div(tf.clipByValue(errors, -huberDelta, huberDelta), errors.size);
  const pieces: tf.Tensor[] = [];
  for (const [index, layer] of [...layersOf(sizes).entries()].reverse()) {
    pieces.unshift(tf.reshape(tf.matMul(signals[index], slopes, true), [-1]), tf.sum(slopes, 0));
    if (index === 0) break;
    const tanhSlopes = tf.sub(1, tf.square(signals[index]));
    slopes = tf.mul(tf.matMul(slopes, matrixOf(weights, layer), false, true), tanhSlopes);
  }
  return tf.concat(pieces);
}

/** 1 for the weights that decay, 0 for biases. */
function decayMask(sizes: number[]): tf.Tensor {
  const mask = new Float32Array(weightCount(sizes));
  for (const { inputs, outputs, offset } of layersOf(sizes)) mask.fill(1, offset, offset + inputs * outputs);
  return tf.tensor1d(mask);
}

function blend(old: tf.Tensor, latest: tf.Tensor, beta: number): tf.Tensor {
  return tf.add(tf.mul(old, beta), tf.mul(latest, 1 - beta));
}

export function plainAdam(
  { state, inputs, targets }: Record<'state' | 'inputs' | 'targets', tf.Tensor>,
  run: AdamRun,
): tf.Tensor {
  const decays = decayMask(run.sizes);
  // In one copy, because each copy makes the host wait for the device.
  const stepSizes = tf.tensor1d(run.learningRates.map((_, step) => stepFactors(run, step).stepSize));
  const part = (stacked: tf.Tensor, i: number): tf.Tensor =>
    tf.reshape(tf.slice(stacked, i, 1), stacked.shape.slice(1));
  const start = [0, 1, 2].map((plane) => part(state, plane));
  const end = run.learningRates.reduce((before, _, step) => {
    const after = tf.tidy(() => {
      const [weights, oldFirst, oldSecond] = before;
      const gradient = plainGradient(
        { weights, rows: part(inputs, step), targets: part(targets, step) },
        run,
      );
      const first = blend(oldFirst, gradient, BETA_1);
      const second = blend(oldSecond, tf.square(gradient), BETA_2);
      const { keep } = stepFactors(run, step);
      const kept = keep === 1 ? weights : tf.mul(weights, tf.sub(1, tf.mul(decays, 1 - keep)));
      const direction = tf.div(first, tf.add(tf.sqrt(second), EPSILON));
      return [tf.sub(kept, tf.mul(direction, tf.slice(stepSizes, step, 1))), first, second];
    });
    tf.dispose(before);
    return after;
  }, start);
  return tf.stack(end);
}

import { initialNetwork, type Loss, type Network, pack, predictOnHost, train } from '@spicule/network';
import { childKey, type Key, type Vector } from '@spicule/numerics';

export interface TrainingSet {
  inputs: Vector[];
  targets: Vector[];
  /** The outputs before anything is learnt. */
  biases: Vector;
  /** Whether an example is kept from the training, to validate it. */
  isHeldOut(index: number): boolean;
  /** The loss of packed outputs and targets. */
  totalLoss(outputs: Float32Array, targets: Float32Array): number;
  /** By default Huber's. */
  loss?: Loss;
  /** The network of the round before, which must not have seen the held-out examples either. */
  before?: Network;
}

export interface Training {
  /** The most cycles of training. */
  cycles: number;
  key: Key;
}

/** One example in so many validates a network. */
export const HELD_OUT_EVERY = 5;
/** Of a hidden layer. It and the optimiser's settings are empirical: tools/bench/exact.ts tests a change. */
const WIDTH = 48;
const ADAM = { batchSize: 64, learningRate: 8e-3, weightDecay: 0.15 };
const FIRST_STEPS = 250;

/**
 * It answers `biases` everywhere, so it depends on its inputs only as far as it learns to. It keeps the hidden layers
 * of the round before, since the region changes little from one round to the next.
 */
function startOf({ inputs, biases, before }: TrainingSet, key: Key): Network {
  const network = initialNetwork([inputs[0].length, WIDTH, WIDTH, biases.length], key);
  const hidden = network.weights.length - (WIDTH + 1) * biases.length;
  if (before?.sizes[0] === network.sizes[0]) network.weights.set(before.weights.subarray(0, hidden));
  network.weights.fill(0, hidden).set(biases, hidden + WIDTH * biases.length);
  return network;
}

/**
 * Trains in cycles that double in length (Loshchilov and Hutter 2017), while the held-out examples gain by it.
 * So a simple problem costs little, and is not learnt by heart.
 */
export async function learn(examples: TrainingSet, { cycles, key }: Training): Promise<Network> {
  const { isHeldOut, totalLoss, loss } = examples;
  const [trained, heldOut] = [false, true].map((held) => ({
    inputs: pack(examples.inputs.filter((_, i) => isHeldOut(i) === held)),
    targets: pack(examples.targets.filter((_, i) => isHeldOut(i) === held)),
  }));
  const errorOf = (network: Network): number =>
    totalLoss(predictOnHost(network, heldOut.inputs), heldOut.targets);
  const start = startOf(examples, childKey(key, 'start'));
  let [latest, best, least] = [start, start, errorOf(start)];
  for (let cycle = 0; cycle < cycles; cycle++) {
    const run = { steps: FIRST_STEPS * 2 ** cycle, key: childKey(key, cycle) };
    latest = await train(latest, { ...ADAM, ...trained, ...run, loss, huberDelta: 1, onHost: true });
    const error = errorOf(latest);
    if (error < least) [best, least] = [latest, error];
    // The first cycle may end before the network has found anything.
    else if (cycle > 0) break;
  }
  return best;
}

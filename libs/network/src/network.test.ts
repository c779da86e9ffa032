import { useBackend } from '@spicule/devices';
import { Random, seedKey } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { initialNetwork, linearNetwork, mapOutputs, predict, train } from './index';
import { plainGradient } from './plain';

function normals(count, seed) {
  const random = new Random(seedKey(seed));
  return Float32Array.from({ length: count }, () => random.normal());
}

/** Unlike an initial network, it has biases. */
function randomNetwork(sizes, seed) {
  const { weights } = initialNetwork(sizes, seedKey(seed));
  const noise = normals(weights.length, seed + 1);
  return { sizes, weights: weights.map((weight, i) => weight + 0.1 * noise[i]) };
}

function randomTraining(sizes, settings = {}) {
  return {
    inputs: normals(50 * sizes[0], 1),
    targets: normals(50 * sizes.at(-1), 2),
    steps: 6,
    batchSize: 16,
    learningRate: 0.01,
    huberDelta: 0.7,
    key: seedKey(3),
    ...settings,
  };
}

const largestDifference = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

async function onBothBackends(work) {
  await useBackend('cpu');
  const plain = await work();
  await useBackend('wasm');
  return [plain, await work()];
}

const anySizes = fc.array(fc.integer({ min: 1, max: 37 }), { minLength: 2, maxLength: 5 });

describe.each(['wasm', 'cpu'])('on %s', (backend) => {
  beforeEach(() => useBackend(backend));

  test('a network follows its formula, far into saturation', () => {
    const network = { sizes: [1, 2, 1], weights: Float32Array.of(2, -1, 0.5, 0, 3, 4, -2) };
    const inputs = Float32Array.of(-1e6, -1, 0, 0.3, 200);
    const expected = inputs.map((x) => 3 * Math.tanh(2 * x + 0.5) + 4 * Math.tanh(-x) - 2);
    expect(largestDifference(expected, predict(network, inputs))).toBeLessThan(2e-5);
    expect(predict(network, new Float32Array(0))).toHaveLength(0);
  });

  test('training changes no argument and leaks no tensor', async () => {
    const network = randomNetwork([3, 5, 2], 0);
    const training = randomTraining(network.sizes);
    const tensors = tf.memory().numTensors;
    predict(await train(network, training), training.inputs);
    expect(tf.memory().numTensors).toBe(tensors);
    expect(network).toEqual(randomNetwork([3, 5, 2], 0));
    expect(training).toEqual(randomTraining(network.sizes));
  });
});

test('back-propagation agrees with finite differences of the Huber loss', async () => {
  await useBackend('cpu');
  const { sizes, weights } = randomNetwork([3, 5, 4, 2], 11);
  const [rows, targets] = [normals(7 * 3, 12), normals(7 * 2, 13)];
  const lossWith = (index, change) => {
    const trial = { sizes, weights: weights.with(index, weights[index] + change) };
    const errors = [...predict(trial, rows)].map((output, i) => Math.abs(output - targets[i]));
    return errors.reduce((sum, e) => sum + (e < 0.7 ? (e * e) / 2 : 0.7 * (e - 0.35)), 0) / errors.length;
  };
  const expected = weights.map((_, i) => (lossWith(i, 0.003) - lossWith(i, -0.003)) / 0.006);
  const tensors = {
    weights: tf.tensor(weights),
    rows: tf.tensor(rows, [7, 3]),
    targets: tf.tensor(targets, [7, 2]),
  };
  const gradient = plainGradient(tensors, { sizes, huberDelta: 0.7 }).dataSync();
  expect(largestDifference(expected, gradient)).toBeLessThan(1e-4);
});

describe('the fused kernels agree with plain tensor code', () => {
  test('in predictions', () =>
    fc.assert(
      fc.asyncProperty(anySizes, fc.integer({ min: 1, max: 100 }), async (sizes, rows) => {
        const inputs = normals(rows * sizes[0], 5);
        const [plain, fused] = await onBothBackends(() => predict(randomNetwork(sizes, 4), inputs));
        expect(fused).toHaveLength(rows * sizes.at(-1));
        expect(largestDifference(plain, fused)).toBeLessThan(5e-5);
      }),
      { seed: 1, numRuns: 30 },
    ));

  test('in training', () =>
    fc.assert(
      fc.asyncProperty(anySizes, fc.integer({ min: 1, max: 21 }), async (sizes, batchSize) => {
        const start = randomNetwork(sizes, 6);
        const training = randomTraining(sizes, { batchSize, weightDecay: 0.5 });
        const [plain, fused] = await onBothBackends(() => train(start, training));
        // Adam divides by the gradient's size, so rounding shows where a gradient all but vanishes.
        const moved = largestDifference(plain.weights, start.weights);
        expect(largestDifference(plain.weights, fused.weights)).toBeLessThan(0.01 * moved);
      }),
      { seed: 2, numRuns: 20 },
    ));
});

describe('training', () => {
  beforeEach(() => useBackend('wasm'));

  test('learns a smooth function, while the event loop turns', async () => {
    const truth = (points) =>
      Float32Array.from({ length: points.length / 2 }, (_, i) => Math.sin(points[2 * i]) * points[2 * i + 1]);
    const [inputs, heldOut] = [normals(8000, 7), normals(400, 8).map((x) => x / 2)];
    const events = [];
    setImmediate(() => events.push('turn'));
    const network = await train(initialNetwork([2, 24, 24, 1], seedKey(9)), {
      ...randomTraining([2, 1], { steps: 4000, batchSize: 64 }),
      inputs,
      targets: truth(inputs),
      onProgress: (share) => events.push(share),
    });
    expect(largestDifference(truth(heldOut), predict(network, heldOut))).toBeLessThan(0.03);
    expect(events[1]).toBe('turn');
    expect(events.at(-1)).toBe(1);
  });

  test('depends on its key, and not on other work between its turns', async () => {
    const network = randomNetwork([5, 70, 70, 3], 10);
    const run = (seed) =>
      train(network, randomTraining(network.sizes, { steps: 200, batchSize: 99, key: seedKey(seed) }));
    const alone = await run(1);
    const [again, other] = await Promise.all([run(1), run(2)]);
    expect(again).toEqual(alone);
    expect(other).not.toEqual(alone);
  });

  test('finds the median when the Huber loss is all but linear', async () => {
    const data = { inputs: new Float32Array(5), targets: Float32Array.of(0, 1, 1, 1, 100) };
    const training = randomTraining([1, 1], { ...data, steps: 1000, huberDelta: 0.01 });
    const network = await train(initialNetwork([1, 1], seedKey(0)), training);
    expect(predict(network, Float32Array.of(0))[0]).toBeCloseTo(1, 2);
  });

  test('refuses wrong shapes and values', async () => {
    const network = randomNetwork([3, 2], 0);
    const attempt = (settings) => train(network, randomTraining([3, 2], settings));
    expect(() => initialNetwork([3], seedKey(0))).toThrow('two or more');
    expect(() => predict(network, new Float32Array(4))).toThrow('rows of 3');
    expect(() => predict({ ...network, sizes: [3, 3] }, new Float32Array(3))).toThrow('12 weights');
    await expect(attempt({ targets: new Float32Array(7) })).rejects.toThrow('7 targets');
    await expect(attempt({ targets: new Float32Array(100).fill(NaN) })).rejects.toThrow('NaN');
    await expect(attempt({ batchSize: 0 })).rejects.toThrow('batches of 0');
  });
});

test('a linear network, and a map of its outputs, compute what their matrices say', async () => {
  await useBackend('wasm');
  const network = linearNetwork(
    [
      [1, 2],
      [3, 4],
      [5, 6],
    ],
    [1, 0, -1],
  );
  const inputs = Float32Array.of(1, 10);
  expect([...predict(network, inputs)]).toEqual([22, 43, 64]);
  expect([...predict(mapOutputs(network, [[1, -1, 2]]), inputs)]).toEqual([22 - 43 + 128]);
});

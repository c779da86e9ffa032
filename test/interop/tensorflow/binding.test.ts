// The TensorFlow back end op by op: the ops that it runs, and its memory.
/* eslint-disable @nx/enforce-module-boundaries -- test helpers are no part of the libraries' exports */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { counterUniform, keyTable, memoryBudget, useBackend, withinMemory } from '@spicule/devices';
import { runTask } from '@spicule/inference';
import { EXAMPLE } from '@spicule/model';
import { initialNetwork, predict, train } from '@spicule/network';
import { Random, seedKey } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { watchBinding } from '../../../tools/bench/watch-binding';
import {
  experimentOf,
  guidedSummaries,
  keysOf,
  largestDifference,
  observe,
  paperSummaries,
  richSpectra,
  valuesOf,
} from '../conformance/backends';
import { describeWith } from '../peers';

async function onEach(backends, work) {
  const results = [];
  for (const backend of backends) {
    await useBackend(backend);
    results.push(await work());
  }
  return results;
}

function training() {
  const random = new Random(seedKey(1));
  const inputs = new Float32Array(3 * 50).map(() => random.normal());
  const targets = new Float32Array(2 * 50).map((_, i) => Math.sin(inputs[3 * (i >> 1) + (i & 1)]));
  const settings = { steps: 40, batchSize: 16, learningRate: 0.01, huberDelta: 0.5, weightDecay: 0.1 };
  return { ...settings, inputs, targets, key: seedKey(2) };
}

describeWith(['tensorflow'], 'the TensorFlow back end', () => {
  let usage, observation;
  const simulate = (
    experiment,
    parameters,
    summaries = guidedSummaries(observation, experiment.noise, false),
  ) =>
    runTask({ experiment, summaries }, { output: 'summaries', parameters, keys: keysOf(parameters.length) });
  const POPULATIONS = [
    EXAMPLE.parameters,
    { ...EXAMPLE.parameters, density: 0.05, width: 0.4 },
    { ...EXAMPLE.parameters, opacity: 8, width: 0.02 },
  ];

  beforeAll(async () => {
    await useBackend('native');
    usage = watchBinding();
    tf.backend().compiles = false;
    observation = await observe({ profiles: 8 });
  });

  test('draws the same bits as the loop on the host', async () => {
    const { values, shape } = keyTable(keysOf(3));
    const draw = () => valuesOf(() => counterUniform(tf.tensor(values, shape), 2, 1000));
    const [host, device] = await onEach(['cpu', 'native'], draw);
    expect(device).toEqual(host);
  });

  test('trains and runs a network as the WebAssembly kernels do', async () => {
    const launches = usage.launches;
    const [fused, plain] = await onEach(['wasm', 'native'], async () =>
      predict(await train(initialNetwork([3, 8, 8, 2], seedKey(3)), training()), training().inputs),
    );
    expect(largestDifference(fused, plain)).toBeLessThan(1e-3);
    expect(usage.launches - launches).toBeGreaterThan(training().steps);
  });

  test('runs only ops that have a GPU kernel, with no argument but an axis or a shape on the host', async () => {
    const faint = { noise: { gain: 206, floor: 100, taps: [0.6, 0.8, 0] }, exposuresPerForest: 2 };
    await simulate(experimentOf(faint, 8), POPULATIONS);
    await valuesOf(richSpectra);
    await simulate(experimentOf({}, 8), POPULATIONS, paperSummaries(observation));
    predict(await train(initialNetwork([3, 8, 2], seedKey(3)), training()), training().inputs);
    const checked = readFileSync(join(__dirname, 'gpu-kernels.txt'), 'utf8').trim().split('\n');
    // For a new op: add its line to that file, and check it with tools/generators/gpu_kernels.py.
    expect([...usage.signatures].sort()).toEqual(checked.filter((line) => line[0] !== '#'));
  });

  test('keeps to its budget, and gives the same results in smaller chunks once the device has run out', async () => {
    const experiment = experimentOf({}, 60);
    usage.peakBytes = 0;
    const whole = await simulate(experiment, POPULATIONS);
    expect(usage.peakBytes).toBeLessThan(memoryBudget());

    const [budget, tensors] = [memoryBudget(), tf.memory().numTensors];
    usage.limitBytes = usage.peakBytes / 4;
    const cut = await simulate(experiment, POPULATIONS);
    expect(memoryBudget()).toBeLessThanOrEqual(budget / 4);
    expect(tf.memory().numTensors).toBe(tensors);
    cut.forEach((summaries, i) => expect(largestDifference(summaries, whole[i])).toBeLessThan(1e-4));
  });

  test('says so if not even one simulation fits', async () => {
    usage.limitBytes = 1e5;
    await expect(simulate(experimentOf({}, 8), [EXAMPLE.parameters])).rejects.toThrow(
      /too little free memory.*`profiles`/s,
    );
    usage.limitBytes = Infinity;
  });

  test("knows TensorFlow's own error for exhausted memory", async () => {
    const side = 2 ** 23;
    const beyondAnyAddressSpace = async () => tf.tidy(() => tf.add(tf.zeros([side, 1]), tf.zeros([1, side])));
    await expect(withinMemory(beyondAnyAddressSpace)).rejects.toThrow('too little free memory');
  });
});

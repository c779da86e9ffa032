// The back ends that the conformance suite runs on.
/* eslint-disable @nx/enforce-module-boundaries -- test helpers are no part of the libraries' exports */
import { useBackend, WebgpuBackend } from '@spicule/devices';
import { expose, forestSpectra } from '@spicule/forward-tensor';
import { childKey, Random, range, seedKey } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { detectionOf, detector, particleOf, sourceOf } from '../../../libs/forward-tensor/src/testing/scenes';
import { watchBinding } from '../../../tools/bench/watch-binding';
import { describeWith } from '../peers';

export {
  bothLines,
  detectionOf,
  detector,
  EVERYTHING,
  particleOf,
  populationOf,
  sourceOf,
} from '../../../libs/forward-tensor/src/testing/scenes';
export { experimentOf, observe } from '../../../libs/inference/src/testing/observations';
export { guidedSummaries, paperSummaries } from '../../../libs/inference/src/problem/summaries';

function engineMeter() {
  const [kernels, ...reads] = ['runKernel', 'read', 'readSync'].map((name) => jest.spyOn(tf.engine(), name));
  const counts = { launches: 0, readBacks: 0 };
  return () => {
    counts.launches += kernels.mock.calls.length;
    counts.readBacks += reads[0].mock.calls.length + reads[1].mock.calls.length;
    jest.clearAllMocks();
    return { ...counts, held: tf.backend().numDataIds() };
  };
}

function tensorflowMeter() {
  const usage = watchBinding();
  return () => {
    tf.backend().interpreter.forgetConstants();
    return { ...usage, held: tf.backend().binding.getNumOfTensors() };
  };
}

function webgpuMeter() {
  const { usage } = WebgpuBackend.active().device;
  return () => ({ ...usage, held: usage.buffers });
}

/**
 * `share` is how many forests a back end can afford, beside the reference simulator's. A meter reads the launches
 * and read-backs so far, and what the device holds, as near to the device as they can be counted.
 */
const BACKENDS = [
  { name: 'wasm', peers: [], share: 3, startMeter: engineMeter },
  { name: 'native', peers: ['tensorflow'], share: 1.5, startMeter: tensorflowMeter },
  { name: 'webgpu', peers: ['webgpu'], share: 0.6, startMeter: webgpuMeter },
  { name: 'cpu', peers: [], share: 0.06, startMeter: engineMeter },
];

export function onEveryBackend(body, peers = []) {
  for (const backend of BACKENDS) {
    describeWith([...peers, ...backend.peers], backend.name, () => {
      beforeAll(() => useBackend(backend.name));
      afterAll(() => jest.restoreAllMocks());
      body(backend);
    });
  }
}

export async function valuesOf(compute) {
  const tensor = tf.tidy(compute);
  const values = Array.from(await tensor.data());
  tensor.dispose();
  return values;
}

export const keysOf = (count, seed = 1) => range(count).map((i) => childKey(seedKey(seed), i));

export function largestDifference(a, b) {
  expect(a.length).toBe(b.length);
  return Array.from(a).reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

/** Spicules of all kinds about the rays. */
export function crowd() {
  const [random, forDraws] = [1, 2].map((seed) => new Random(seedKey(seed)));
  return range(301).map(() => ({
    mu: random.uniform(),
    sine: 2 * random.uniform() - 1,
    lengthMm: 10 * random.uniform(),
    radiusMm: 0.1 + random.uniform(),
    xMm: 3 * random.normal(),
    yMm: 40 * random.normal(),
    speedKms: 100 * random.uniform(),
    draws: range(10).map(() => forDraws.uniform()),
  }));
}

/** A few noisy spectra that take every kind of op. */
export function richSpectra(seed = 1, noise = {}) {
  const key = seedKey(seed);
  const blur = { acrossMm: 0.1, alongMm: 0.2 };
  const particle = particleOf(
    { density: 0.05, fading: 0.1, width_spread: 0.1 },
    { heightsMm: [4, 4.3], blur, key },
  );
  const spectra = forestSpectra([particle], { detector, source: sourceOf(() => 1e5), forests: 2 });
  const detection = detectionOf(
    { gain: 206, floor: 4450, taps: [0.6, 0.8, 0], ...noise },
    { key, rowCorrelations: [0, noise.floor === 0 ? 0 : 0.5] },
  );
  return expose(spectra, [detection], 4);
}

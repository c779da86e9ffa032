// What only the WGSL kernels do: their generator, their Poisson sampler, their sort and their passes.
/* eslint-disable @nx/enforce-module-boundaries -- kernels are no part of the library's exports */
import { useBackend, WebgpuBackend } from '@spicule/devices';
import { expose, forestSpectra } from '@spicule/forward-tensor';
import { REST_WAVELENGTH_A } from '@spicule/model';
import { childKey, logGamma, Random, range, seedKey, sum } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { detectionOf, detector, particleOf, sourceOf } from '../../../libs/forward-tensor/src/testing/scenes';
import { BUDGET } from '../../../libs/forward-tensor/src/webgpu/plan';
import { integerTensor, structTensor } from '../../../libs/forward-tensor/src/webgpu/records';
import { rayShaders } from '../../../libs/forward-tensor/src/webgpu/shaders';
import random from '../../../libs/forward-tensor/src/webgpu/wgsl/random.wgsl';
import { describeWith } from '../peers';

const source = sourceOf((heightMm, speedKms) => 1e5 - 2e4 * Math.sqrt(heightMm / 60) + 500 * speedKms);

async function valuesOf(compute) {
  const tensor = tf.tidy(compute);
  const values = await tensor.data();
  tensor.dispose();
  return values;
}

describeWith(['webgpu'], 'the WGSL kernels', () => {
  let gpu;
  beforeAll(async () => {
    await useBackend('webgpu');
    gpu = WebgpuBackend.active();
  });
  afterEach(() => expect(gpu.device.usage.buffers).toBe(0));

  // From kat_vectors in Random123: the counter, the key and the result.
  test.each([
    [`${'00000000 '.repeat(8)}9c6ca96a e17eae66 fc10ecd4 5256a7d8`],
    [`${'ffffffff '.repeat(8)}2a881696 57012287 f6c7446e a16a6732`],
    [
      '243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0 082efa98 ec4e6c89 59cd1dbb b8879579 86b5d00c ac8b6d84',
    ],
  ])('Threefry gives its known answer %#', async (line) => {
    const words = line.split(' ').map((word) => parseInt(word, 16));
    const code = `${random}
      @group(0) @binding(0) var<storage> given: array<vec4u>;
      @group(0) @binding(1) var<storage, read_write> out: vec4u;
      @compute @workgroup_size(1) fn main() { out = threefry(given[1], given[0]); }`;
    const bits = await valuesOf(() => {
      const out = gpu.output([4]);
      gpu.launch({ name: 'threefry', code }, { given: integerTensor(words), out }, [1]);
      return out;
    });
    expect(Array.from(new Uint32Array(bits.buffer))).toEqual(words.slice(8));
  });

  test.each([0.05, 3, 9.9, 10.1, 47.5, 3000, 4e6])('photon counts of mean %d are Poisson', async (mean) => {
    const size = 100_000;
    const clean = () => tf.tensor(new Float32Array(size).fill(mean), [1, 1, 1, size]);
    const noise = { gain: 1, floor: 0, taps: [1] };
    const counts = await valuesOf(() => expose(clean(), [detectionOf(noise)], 1));
    const binOf = (count) => {
      const [spread, centre] = [Math.sqrt(mean), Math.floor(mean)];
      const within = Math.max(-3 * spread, Math.min(3 * spread + 1, count - centre));
      return Math.round(within / Math.ceil(spread / 4));
    };
    const [seen, expected] = [new Map(), new Map()];
    const add = (bins, count, weight) => bins.set(binOf(count), (bins.get(binOf(count)) ?? 0) + weight);
    for (const count of counts) add(seen, Math.round(count), 1);
    const reach = Math.ceil(8 * Math.sqrt(mean) + 8);
    for (let count = Math.max(0, Math.floor(mean) - reach); count < mean + reach; count++)
      add(expected, count, size * Math.exp(count * Math.log(mean) - mean - logGamma(count + 1)));
    const chi2 = sum([...expected].map(([bin, number]) => ((seen.get(bin) ?? 0) - number) ** 2 / number));
    // χ² has the mean n and the variance 2n, and a long upper tail.
    expect(chi2).toBeLessThan(expected.size + 5 * Math.sqrt(2 * expected.size));
  });

  test.each([2, 63, 700, 5000])('%i hits are sorted exactly, ties by their values', async (count) => {
    const draws = new Random(seedKey(count));
    const place = () =>
      draws.uniform() < 0.2 ? [0, 2 ** 23, 2 ** 24 - 1][draws.index(3)] : draws.index(2 ** 24);
    const given = range(count).map(() => [place(), ...range(3).map(() => 1 + draws.index(3))]);
    const words = await valuesOf(() => {
      const copy = {
        name: 'copy',
        code: `@group(0) @binding(0) var<storage> given: array<vec4u>;
          @group(0) @binding(1) var<storage, read_write> hits: array<vec4u>;
          @compute @workgroup_size(1) fn main(@builtin(workgroup_id) id: vec3u) { hits[id.x] = given[id.x]; }`,
      };
      const tensors = {
        given: structTensor(given.map(([integer, ...floats]) => ({ integers: [integer], floats }))),
        views: integerTensor([0, 0, 1, 1]),
        jobs: integerTensor([0, 0, count, 0]),
        hitCounts: integerTensor([count]),
        hits: gpu.output([count, 4]),
        hitsBySlab: gpu.output([count, 4]),
      };
      gpu.launch(copy, tensors, [count]);
      gpu.launch(rayShaders({ lines: 1, reversed: false, variedProfiles: false }).order, tensors, [1, 1]);
      return tensors.hits;
    });
    const places = new Uint32Array(words.buffer);
    expect(range(count).map((i) => [places[4 * i], ...words.subarray(4 * i + 1, 4 * i + 4)])).toEqual(
      given.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || a[3] - b[3]),
    );
  });

  const heightsMm = range(11).map((h) => 4 + h / 2);
  const particles = [0.3, 0.01, 0.1].map((width, i) =>
    particleOf({ density: 0.2, opacity: 5, width }, { heightsMm, key: childKey(seedKey(1), i) }),
  );
  const simulate = (chosen, seen = detector) =>
    valuesOf(() => forestSpectra(chosen, { detector: seen, source, forests: 3 }));

  test('a smaller budget takes more passes, and changes no bit', async () => {
    const { usage } = gpu.device;
    const start = usage.launches;
    const whole = await simulate(particles);
    expect(usage.launches - start).toBe(3);
    const lowered = jest.replaceProperty(BUDGET, 'slots', 2500);
    const cut = await simulate(particles).finally(() => lowered.restore());
    expect(usage.launches - start).toBeGreaterThan(12);
    expect(sum(whole)).toBeGreaterThan(0);
    expect(cut).toEqual(whole);
  });

  test('rays beyond the eighth cross the same forests', async () => {
    const all = await simulate([particles[0]]);
    const two = await simulate([{ ...particles[0], heightsMm: [heightsMm[0], heightsMm[8]] }]);
    const size = two.length / 2;
    expect(sum(two.subarray(size))).toBeGreaterThan(0);
    expect(all.subarray(8 * size, 9 * size)).toEqual(two.subarray(size));
  });

  test('a detector of many tiles sees the same line in its middle', async () => {
    const wavelengthsA = range(279).map((p) => REST_WAVELENGTH_A + (p - 139) * 0.0256);
    const lowest = [{ ...particles[1], heightsMm: [4] }];
    const [usual, wide] = [await simulate(lowest), await simulate(lowest, { ...detector, wavelengthsA })];
    const peak = Math.max(...usual);
    // The two grids differ in phase, and each is good to about 10⁻³.
    for (const p of range(79)) expect(Math.abs(wide[100 + p] - usual[p])).toBeLessThan(5e-3 * peak);
  });
});

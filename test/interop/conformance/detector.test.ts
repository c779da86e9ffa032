// Noise and summaries on every back end.
import { useBackend } from '@spicule/devices';
import { expose } from '@spicule/forward-tensor';
import { summariseObservation } from '@spicule/inference';
import { correlation, logGamma, mean, range, variance } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import {
  detectionOf,
  guidedSummaries,
  keysOf,
  largestDifference,
  observe,
  onEveryBackend,
  paperSummaries,
  valuesOf,
} from './backends';

const COUNT = 79 * 500;
const SIGMAS = 4.5;

function record(level, noise, particles = [{}]) {
  const clean = () =>
    tf.tensor(new Float32Array(particles.length * COUNT).fill(level), [particles.length, 1, 500, 79]);
  return valuesOf(() =>
    expose(
      clean(),
      particles.map((particle) => detectionOf(noise, particle)),
      500,
    ),
  );
}

/** The unit tests hold `wasm` to the definitions of the summaries. */
let observation, plans, expected;
beforeAll(async () => {
  await useBackend('wasm');
  observation = await observe({ profiles: 40, counts: [40, 40, 31, 40, 17] });
  plans = {
    guided: {
      ...guidedSummaries(observation, observation.noise, true),
      steps: observation.series.map((_, h) => [h]).slice(1),
    },
    paper: paperSummaries(observation),
  };
  expected = {
    guided: await summariseObservation(observation, plans.guided),
    paper: await summariseObservation(observation, plans.paper),
  };
});

onEveryBackend(() => {
  test('photon, read and stray-light noise add in variance, and no two particles share any', async () => {
    const particles = keysOf(2).map((key) => ({ key, strayLight: 2e4 }));
    const both = await record(1e5, { gain: 206, floor: 4450 }, particles);
    const [values, others] = [both.slice(0, COUNT), both.slice(COUNT)];
    const wanted = 206 * 1.2e5 + 4450 ** 2;
    const kurtosis = mean(values.map((value) => (value - 1.2e5) ** 4)) / wanted ** 2;
    expect(Math.abs(mean(values) - 1.2e5)).toBeLessThan(SIGMAS * Math.sqrt(wanted / COUNT));
    expect(Math.abs(variance(values) / wanted - 1)).toBeLessThan(SIGMAS * Math.sqrt(2 / COUNT));
    expect(Math.abs(kurtosis - 3)).toBeLessThan(SIGMAS * Math.sqrt(96 / COUNT));
    expect(Math.abs(correlation(values, others))).toBeLessThan(SIGMAS / Math.sqrt(COUNT));
  });

  test.each([0, 0.3, 9.5, 10.5, 60])('without read noise, counts of mean %d are Poisson', async (photons) => {
    const counts = (await record(128 * photons, { gain: 128, floor: 0 })).map((value) => value / 128);
    expect(counts.every(Number.isInteger)).toBe(true);
    let [seen, wanted] = [0, 0];
    for (const k of range(Math.ceil(2 * photons + 6))) {
      seen += counts.filter((count) => count === k).length / COUNT;
      wanted += photons ** k * Math.exp(-photons - logGamma(k + 1));
      // Kolmogorov's bound, which chance exceeds once in 100,000 times.
      expect(Math.abs(seen - wanted)).toBeLessThan(2.5 / Math.sqrt(COUNT));
    }
  });

  test('taps correlate neighbours and keep the variance', async () => {
    const values = await record(0, { gain: 0, floor: 1, taps: [1, 2, 1].map((tap) => tap / Math.sqrt(6)) });
    expect(Math.abs(variance(values) - 1)).toBeLessThan(SIGMAS * Math.sqrt(4 / COUNT));
    expect(Math.abs(correlation(values.slice(1), values.slice(0, -1)) - 2 / 3)).toBeLessThan(
      SIGMAS / Math.sqrt(COUNT),
    );
  });

  test('each particle has its own gain, taps, light and correlation between rows', async () => {
    const [heights, profiles, pixels, level] = [4, 2000, 6, 300];
    const ramp = (step) => Float32Array.from(range(heights * pixels), (i) => step * i);
    const [first, second] = keysOf(2);
    const detections = [
      detectionOf(
        { gain: 2, floor: 20, taps: [0, 1, 0] },
        { key: first, rowCorrelations: [0, 0.6, -0.5, 0], removedLight: ramp(100), background: ramp(-7) },
      ),
      detectionOf(
        { gain: 0, floor: 5, taps: [0.6, 0.8, 0] },
        { key: second, rowCorrelations: [0, 0, 0, 0.3] },
      ),
    ];
    const clean = () =>
      tf.tensor(new Float32Array(2 * heights * 3 * pixels).fill(level), [2, heights, 3, pixels]);
    const values = await valuesOf(() => expose(clean(), detections, profiles));
    const column = (particle, h, pixel) =>
      range(profiles).map((row) => values[((particle * heights + h) * profiles + row) * pixels + pixel]);
    const expectCorrelation = (a, b, rho) =>
      expect(Math.abs(correlation(a, b) - rho)).toBeLessThan(SIGMAS / Math.sqrt(profiles));
    for (const at of range(heights * pixels)) {
      const moments = [
        [level - 7 * at, 2 * (level + 100 * at) + 20 ** 2],
        [level, 5 ** 2],
      ];
      moments.forEach(([centre, wanted], particle) => {
        const counts = column(particle, Math.floor(at / pixels), at % pixels);
        expect(Math.abs(mean(counts) - centre)).toBeLessThan(SIGMAS * Math.sqrt(wanted / profiles));
        expect(Math.abs(variance(counts) / wanted - 1)).toBeLessThan(SIGMAS * Math.sqrt(2 / profiles));
      });
    }
    [0.6, 0.6 * -0.5, 0].forEach((rho, h) => expectCorrelation(column(0, 0, 2), column(0, h + 1, 2), rho));
    [0, 0, 0.3].forEach((rho, h) => expectCorrelation(column(1, h, 2), column(1, h + 1, 2), rho));
    [0, 0.6 * 0.8].forEach((rho, particle) =>
      expectCorrelation(column(particle, 1, 2), column(particle, 1, 3), rho),
    );
  });

  test('a forest stays for several exposures', async () => {
    const fourPixels = (levels) => levels.flatMap((level) => Array(4).fill(level));
    const detection = detectionOf({ gain: 0, floor: 0 });
    const values = await valuesOf(() =>
      expose(tf.tensor(fourPixels([1, 2, 3, 4]), [1, 2, 2, 4]), [detection], 4),
    );
    expect(values).toEqual(fourPixels([1, 1, 2, 2, 3, 3, 4, 4]));
  });

  test('the guided summaries, of order one, agree within 0.002', async () => {
    expect(
      largestDifference(await summariseObservation(observation, plans.guided), expected.guided),
    ).toBeLessThan(2e-3);
  });

  test("the paper's summaries agree within 10⁻⁴ of the noise or of themselves", async () => {
    const summaries = await summariseObservation(observation, plans.paper);
    expected.paper.forEach((value, i) =>
      expect(Math.abs(summaries[i] - value)).toBeLessThan(
        1e-4 * Math.max(Math.abs(value), observation.noise.floor),
      ),
    );
  });
});

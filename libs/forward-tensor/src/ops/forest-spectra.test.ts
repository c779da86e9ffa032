import { useBackend } from '@spicule/devices';
import { BASE_RADIUS_MM } from '@spicule/model';
import { childKey, mean, range, seedKey, standardDeviation, sum } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { detector, particleOf, PIXEL_A, sourceOf } from '../testing/scenes';
import { forestSpectra } from './forest-spectra';

const S = 1e5;
const source = sourceOf(() => S);

function simulate(particles, forests) {
  const spectra = forestSpectra(particles, { detector, source, forests });
  const values = spectra.arraySync();
  spectra.dispose();
  return values;
}

/**
 * The mean column of thin, upright spicules. They fill the share 2π⟨R²⟩ A exp(−z²/2σ²) of the space at height z,
 * and the ray rises as y²/2R_b.
 */
function meanColumn({ density, sigma_l, sigma_r }, riseMm) {
  const filled = range(3000).map((k) =>
    Math.exp(-((riseMm + ((k + 0.5) * 0.1) ** 2 / (2 * BASE_RADIUS_MM)) ** 2) / (2 * sigma_l ** 2)),
  );
  return 4 * Math.PI * sigma_r ** 2 * density * 2 * 0.1 * sum(filled);
}

describe.each([
  ['wasm', 3000],
  ['cpu', 60],
])('%s', (backend, forests) => {
  beforeAll(() => useBackend(backend));

  test('a thin forest has the mean intensity that its filling factor gives', () => {
    const population = {
      density: 0.15,
      alpha_mu: 1e4,
      beta_mu: 1e-2,
      opacity: 1e-5,
      sigma_l: 2,
      sigma_r: 0.4,
      width: 0.4,
    };
    const [heights] = simulate([particleOf(population, { heightsMm: [3, 6] })], forests);
    [1, 4].forEach((riseMm, h) => {
      const columns = heights[h].map(
        (profile) => (sum(profile) * PIXEL_A) / (S * 1e-5 * Math.sqrt(Math.PI) * 0.4),
      );
      const expected = meanColumn(population, riseMm);
      // The formula leaves out the curvature of the stripe's area, which is below 1%.
      expect(Math.abs(mean(columns) - expected)).toBeLessThan(
        0.01 * expected + (4 * standardDeviation(columns)) / Math.sqrt(forests),
      );
    });
  });

  test('an opaque forest shines with its source function', () => {
    const [[profiles]] = simulate([particleOf({ opacity: 30, width: 0.3, density: 0.2 })], 2);
    for (const profile of profiles) expect(profile[39] / S).toBeCloseTo(1, 2);
  });

  test('rays above every spicule are dark', () => {
    expect(sum(simulate([particleOf({ sigma_l: 0.5, sigma_r: 0.05 }, { heightsMm: [20] })], 3).flat(3))).toBe(
      0,
    );
  });

  test("a particle's result depends on its own key, heights and scale, and not on its batch", () => {
    const particle = particleOf({ density: 0.1 }, { heightsMm: [4, 6] });
    const mate = particleOf(
      { density: 0.2, width: 0.01 },
      { heightsMm: [3, 9], key: childKey(seedKey(1), 2) },
    );
    const before = tf.memory().numTensors;
    const [alone] = simulate([particle], 3);
    const [, together, doubled, rekeyed] = simulate(
      [mate, particle, { ...particle, intensityScale: 2 }, { ...particle, key: mate.key }],
      3,
    );
    expect(together).toEqual(alone);
    expect(doubled.flat(2)).toEqual(alone.flat(2).map((value) => expect.closeTo(2 * value, 3)));
    expect(rekeyed).not.toEqual(alone);
    expect(tf.memory().numTensors).toBe(before);
  });
});

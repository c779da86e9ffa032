import { mean, Random, range, seedKey, standardError } from '@spicule/numerics';
import { derivedQuantities } from './derived';
import { truthOf } from './parameters';

const derived = (values) => {
  const { model, parameters } = truthOf(values);
  return derivedQuantities(model, parameters);
};

test('axes that point evenly in all directions lean by one radian, and by 45° on the sky', () => {
  const { mean_inclination, apparent_inclination } = derived({ alpha_mu: 1, beta_mu: 1 });
  expect(Math.abs(mean_inclination - 180 / Math.PI)).toBeLessThan(0.1);
  expect(Math.abs(apparent_inclination - 45)).toBeLessThan(0.1);
});

test('the angles and the height are those of single spicules, drawn one by one', () => {
  const random = new Random(seedKey(1));
  const tips = range(40_000).map(() => {
    // Beta(3, 1) and Rayleigh(4)
    const [mu, lengthMm] = [Math.cbrt(random.uniform()), 4 * Math.hypot(random.normal(), random.normal())];
    const across = Math.sqrt(1 - mu * mu) * Math.cos(2 * Math.PI * random.uniform());
    return {
      apparent_inclination: (Math.atan(Math.abs(across) / mu) * 180) / Math.PI,
      apparent_height: 2 + lengthMm * mu,
    };
  });
  const ours = derived({ alpha_mu: 3, beta_mu: 1, sigma_l: 4 });
  for (const name of Object.keys(tips[0])) {
    const values = tips.map((tip) => tip[name]);
    expect(Math.abs(ours[name] - mean(values))).toBeLessThan(4 * standardError(values));
  }
});

test('the non-thermal width is what 10,000 K leaves of the line', () => {
  // Magnesium's thermal speed there is 2.616 km/s, and 0.1 Å is 10.721 km/s.
  expect(derived({ width: 0.1 }).nonthermal_width).toBeCloseTo(Math.sqrt(10.721 ** 2 - 2.616 ** 2), 2);
  expect(derived({ width: 0.02 }).nonthermal_width).toBe(0);
});

import fc from 'fast-check';
import { childKey, Random, seedKey } from './random';
import { logGamma, normalCdf } from './special';
import { correlation, mean, range, variance } from './statistics';

const COUNT = 40_000;

test.each([
  ['uniform', (random) => random.uniform(), 1 / 2, 1 / 12],
  ['normal', (random) => random.normal(), 0, 1],
  ['gamma(0.3)', (random) => random.gamma(0.3), 0.3, 0.3],
  ['beta(2, 5)', (random) => random.beta(2, 5), 2 / 7, 10 / 392],
  ...[0.2, 9, 11, 4000].map((rate) => [`poisson(${rate})`, (random) => random.poisson(rate), rate, rate]),
])('%s has its mean and variance', (name, draw, expectedMean, expectedVariance) => {
  const random = new Random(childKey(seedKey(1), name));
  const values = range(COUNT).map(() => draw(random));
  const squares = values.map((value) => (value - expectedMean) ** 2);
  expect(Math.abs(mean(values) - expectedMean)).toBeLessThan(4 * Math.sqrt(expectedVariance / COUNT));
  expect(Math.abs(mean(squares) - expectedVariance)).toBeLessThan(4 * Math.sqrt(variance(squares) / COUNT));
});

test('the streams of neighbouring particles are unrelated', () => {
  const first = range(COUNT + 1).map((particle) =>
    new Random(childKey(seedKey(0), 'stage', particle)).uniform(),
  );
  expect(Math.abs(correlation(first.slice(1), first.slice(0, -1)))).toBeLessThan(4 / Math.sqrt(COUNT));
});

test('different paths give different keys', () => {
  const path = fc.array(fc.oneof(fc.maxSafeNat(), fc.string()), { maxLength: 3 });
  fc.assert(
    fc.property(path, path, (a, b) => {
      const same = String(childKey(seedKey(1), ...a)) === String(childKey(seedKey(1), ...b));
      expect(same).toBe(JSON.stringify(a) === JSON.stringify(b));
    }),
    { seed: 1 },
  );
});

test('special functions match their tabulated values', () => {
  expect(logGamma(0.5)).toBeCloseTo(Math.log(Math.PI) / 2, 9);
  expect(logGamma(11)).toBeCloseTo(Math.log(3628800), 9);
  // Abramowitz and Stegun, tables 26.1 and 26.2.
  expect(normalCdf(1)).toBeCloseTo(0.841344746068543, 12);
  expect(normalCdf(-5) / 2.866515719e-7).toBeCloseTo(1, 7);
  expect([normalCdf(-Infinity), normalCdf(Infinity)]).toEqual([0, 1]);
});

import { range } from '@spicule/numerics';
import { sample } from './sample';

const fit = (max, simulator, observed, options = {}) =>
  sample({
    priors: { a: { min: 0, max } },
    simulator: ({ a }, random) => simulator(a, random),
    observed,
    particles: 1000,
    maxSimulations: 2000,
    ...options,
  });
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const tosses = (count) => (a, random) => range(count).map(() => Number(random.uniform() < a));
const count = (rate, random) => {
  let events = 0;
  for (let time = -Math.log(random.uniform()); time < rate; time -= Math.log(random.uniform())) events++;
  return events;
};

// The posteriors are e^−a and Beta(4, 2). The last number is the share of simulations that hit the observation, where
// they are drawn from the cube root of the likelihood.
test.each([
  ['a count of 0', 20, (a, random) => [count(a, random)], [0], [1, 1, 1 / 20, 1 / 4]],
  ['four tosses', 1, tosses(4), [1, 1, 0, 1], [2 / 3, Math.sqrt(2 / 63), 1 / 20, 0.066]],
])('%s: the posterior and the probability are the exact ones', async (_, max, simulator, observed, exact) => {
  const [mean, sd, probability, hitShare] = exact;
  const result = await fit(max, simulator, observed, { particles: 2000, maxSimulations: 3000 });
  // Each hit is worth one draw. The kurtosis is at most 9, which makes the width's error √2 times the mean's.
  const error = Math.sqrt(1 / result.ess + 1 / (hitShare * result.simulations));
  expect(Math.abs(result.estimates.a.mean - mean) / sd).toBeLessThan(3 * error);
  expect(Math.abs(Math.log(result.estimates.a.sd / sd))).toBeLessThan(3 * Math.SQRT2 * error);
  expect(Math.abs(result.logEvidence - Math.log(probability))).toBeLessThan(3 * result.logEvidenceSd);
  expect(result.logEvidenceSd).toBeLessThan(2 * error);
  expect(result.warnings).toEqual([]);
});

const FEW = { maxSimulations: 400, particles: 400 };

test.each([
  ['a constant, alone', () => [0], [7]],
  ['a constant, beside a summary that fits', (a, random) => [a + random.normal(), 0], [5, 7]],
  ['a count, between two', (a, random) => [count(a, random)], [2.5]],
])('%s, observed at a value that it never takes, is a mismatch', async (_, simulator, observed) => {
  const result = await fit(10, simulator, observed, FEW);
  expect(codesOf(result)).toContain('model-mismatch');
  expect(result.logEvidence).toBe(-Infinity);
});

test('a constant that differs by rounding alone is no mismatch, and is not taken for a lack of noise', async () => {
  const result = await fit(10, (a, random) => [a + random.normal(), 0.1 + 0.2], [5, 0.3], FEW);
  expect(codesOf(result)).toEqual(['stalled']);
  expect(Math.abs(result.logEvidence - Math.log(1 / 10))).toBeLessThan(3 * result.logEvidenceSd);
});

test('a misfit that widens the posterior is warned of, though too few simulations show a small p-value', async () => {
  const result = await fit(10, (a, random) => range(4).map(() => a + random.normal()), [0, 10, 0, 10], FEW);
  expect(result.estimates.a.sd).toBeGreaterThan(1);
  expect(result.warnings[0]).toEqual({
    code: 'model-mismatch',
    message: expect.stringMatching(/noise raised/),
  });
});

test('without noise there is no evidence', async () => {
  const result = await fit(10, (a, random) => [a + random.normal(), a * a], [3, 9], FEW);
  expect(result.estimates.a.mean).toBeCloseTo(3);
  expect([result.logEvidence, result.logEvidenceSd]).toEqual([NaN, NaN]);
  expect(result.warnings).toContainEqual({
    code: 'no-noise',
    message: expect.stringMatching(/no noise in observed\[1\], so there is no evidence/),
  });
});

test.each([100, 6000])('400 simulations give no result to trust, with %i particles', async (particles) => {
  const result = await fit(10, (a, random) => [a + 0.1 * random.normal()], [5], { ...FEW, particles });
  expect(result.warnings).toContainEqual({ code: 'stalled', message: expect.stringMatching(/may be wrong/) });
  expect(result.samples.a).toHaveLength(particles);
  expect(result.ess).toBeLessThanOrEqual(Math.min(particles, 400));
  expect(codesOf(result).includes('low-ess')).toBe(result.ess < 200);
});

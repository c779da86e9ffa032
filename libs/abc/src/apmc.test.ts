import { effectiveSampleSize, mean, range, seedKey, standardDeviation } from '@spicule/numerics';
import { apmc, particleWeights } from './apmc';
import { independentPrior } from './prior';
import { fitProposal } from './proposal';
import { simulatorOf, uniform, zScore } from './testing/problems';

const toy = {
  prior: independentPrior([uniform(-10, 10)]),
  simulator: simulatorOf(([theta], random) => [theta + (random.uniform() < 0.5 ? 1 : 0.1) * random.normal()]),
  summaryCount: 1,
  distance: ([x]) => Math.abs(x),
};

async function run(problem, settings = {}) {
  const generations = [];
  const usual = {
    particles: 1000,
    keepShare: 0.5,
    minAcceptance: 0.05,
    maxSimulations: Infinity,
    key: seedKey(1),
  };
  for await (const generation of apmc(problem, { ...usual, ...settings })) generations.push(generation);
  const last = generations.at(-1);
  return {
    ...last,
    generations,
    thetas: last.kept.map(({ theta }) => theta),
    weights: particleWeights(last.kept),
  };
}

describe('the toy problem', () => {
  let runs;
  beforeAll(
    async () =>
      (runs = await Promise.all(range(8).map((seed) => run(toy, { particles: 2000, key: seedKey(seed) })))),
  );

  // Fails if weights are not sorted with their particles.
  test('has its exact variance, 0.505 + ε²/3', () => {
    const errors = runs.map(
      ({ thetas, weights, tolerance }) =>
        mean(
          thetas.map(([theta]) => theta ** 2),
          weights,
        ) -
        0.505 -
        tolerance ** 2 / 3,
    );
    expect(standardDeviation(errors)).toBeLessThan(0.15);
    expect(Math.abs(mean(errors))).toBeLessThan((4 * standardDeviation(errors)) / Math.sqrt(runs.length - 1));
  });

  // Fails if survivors are renormalised, which leaves an effective size near 50.
  test("is as efficient as the authors' code: 23,000 simulations to ε = 0.09, with an effective size of 670", () => {
    expect(mean(runs.map(({ weights }) => effectiveSampleSize(weights)))).toBeGreaterThan(500);
    expect(mean(runs.map(({ simulations }) => simulations))).toBeLessThan(28_000);
    expect(mean(runs.map(({ tolerance }) => tolerance))).toBeLessThan(0.11);
  });

  test('survivors keep their raw weights', () => {
    const [before, after] = runs[0].generations.slice(3, 5);
    const earlier = new Map(before.kept.map(({ theta, logWeight }) => [theta, logWeight]));
    const survivors = after.kept.filter(({ theta }) => earlier.has(theta));
    expect(survivors.length).toBeGreaterThan(100);
    expect(survivors.map(({ logWeight }) => logWeight)).toEqual(
      survivors.map(({ theta }) => earlier.get(theta)),
    );
  });
});

// Fails if Z, the share of tries inside the prior, or any density's constant is left out: here Z is near 0.4.
test('the raw weights of proposals average to one, like those of prior draws', () => {
  const prior = independentPrior([uniform(0, 1), uniform(0, 50), { kind: 'normal', mean: 0, sd: 2, low: 0 }]);
  const parents = prior.sample(300, seedKey(1));
  const count = 4000;
  const weights = fitProposal(parents, new Float64Array(300).fill(1 / 300), prior)
    .draw(count, seedKey(2))
    .logWeights.map(Math.exp);
  expect(Math.abs(mean(weights) - 1)).toBeLessThan(
    4 * Math.sqrt((standardDeviation(weights) ** 2 + 0.6) / count),
  );
});

describe('awkward problems', () => {
  test('priors twenty decades apart', async () => {
    const scales = [1e-10, 1e10];
    const result = await run({
      prior: independentPrior(scales.map((scale) => uniform(-10 * scale, 10 * scale))),
      simulator: simulatorOf((theta, random) => scales.map((scale, j) => theta[j] / scale + random.normal())),
      summaryCount: 2,
      distance: ([a, b]) => Math.hypot(a - 1, b - 1),
    });
    scales.forEach((scale, j) =>
      expect(
        zScore(result, (theta) => (theta[j] / scale - 1) ** 2, 1 + result.tolerance ** 2 / 4),
      ).toBeLessThan(4),
    );
  });

  test('constant summaries give back the prior', async () => {
    const result = await run({ ...toy, simulator: simulatorOf(() => [3]) });
    expect(result.generations).toHaveLength(2);
    expect(zScore(result, ([theta]) => theta ** 2, 100 / 3)).toBeLessThan(4);
  });

  test('tied distances give the exact posterior of a count', async () => {
    const simulator = simulatorOf(([p], random) => [range(5).filter(() => random.uniform() < p).length]);
    const result = await run({
      prior: independentPrior([uniform(0, 1)]),
      simulator,
      summaryCount: 1,
      distance: ([heads]) => Math.abs(heads - 4),
    });
    expect(result.tolerance).toBe(0);
    expect(zScore(result, ([p]) => p, 5 / 7)).toBeLessThan(4);
  });

  test('failed simulations are never kept', async () => {
    const simulator = simulatorOf(([theta], random) => [theta < 0 ? NaN : theta + random.normal()]);
    const result = await run({ ...toy, simulator });
    expect(Math.min(...result.thetas.map(([theta]) => theta))).toBeGreaterThanOrEqual(0);
    expect(zScore(result, ([theta]) => theta ** 2, 1 + result.tolerance ** 2 / 3)).toBeLessThan(4);
  });

  test('a ridge of no width, whose covariance becomes singular', async () => {
    const prior = independentPrior([uniform(0, 1), uniform(0, 1)]);
    const problem = {
      prior,
      simulator: simulatorOf(([a, b]) => [a - b]),
      summaryCount: 1,
      distance: ([x]) => Math.abs(x),
    };
    const result = await run(problem, { particles: 400 });
    expect(result.tolerance).toBeLessThan(1e-5);
    expect(zScore(result, ([a]) => (a - 0.5) ** 2, 1 / 12)).toBeLessThan(4);
  });

  test('a budget that ends inside a generation is kept exactly', async () => {
    let count = 0;
    const simulator = (batch) => ((count += batch.thetas.length), toy.simulator(batch));
    const result = await run({ ...toy, simulator }, { maxSimulations: 2123 });
    expect([count, result.simulations, result.kept.length]).toEqual([2123, 2123, 500]);
    expect(zScore(result, ([theta]) => theta ** 2, 0.505 + result.tolerance ** 2 / 3)).toBeLessThan(4);
  });

  test.each([
    [
      'a simulator that always fails',
      { simulator: simulatorOf(() => [NaN]) },
      {},
      /Only 0 of 1000 simulations gave finite/,
    ],
    [
      'a simulator that throws',
      { simulator: () => Promise.reject(new Error('out of plasma')) },
      {},
      /out of plasma/,
    ],
    [
      'summaries of the wrong length',
      { simulator: simulatorOf(() => [1, 2]) },
      {},
      /2 summaries, but the observation has 1/,
    ],
    ['too few particles', {}, { particles: 5 }, /5 particles are too few/],
    ['a budget below the population', {}, { maxSimulations: 999 }, /does not cover the first 1000/],
  ])('%s is a clear error', (_, problem, settings, message) =>
    expect(run({ ...toy, ...problem }, settings)).rejects.toThrow(message),
  );
});

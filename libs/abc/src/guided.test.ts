import { mean, normaliseLogWeights, range, seedKey, standardDeviation } from '@spicule/numerics';
import { guided } from './guided';
import { independentPrior } from './prior';
import { step } from './round';
import { scheduleOf } from './schedule';
import { momentsOf, simulatorOf, uniform, zScore } from './testing/problems';

const settings = { particles: 1000, maxSimulations: 3000, key: seedKey(1) };

/** The likelihood rests on as many simulations as there are particles, and adds about as much error. */
function expectNormal(result, index, expected) {
  const [{ mean: centre, sd }, { ess }] = [momentsOf(result, index), result];
  expect(ess).toBeGreaterThan(150);
  expect(Math.abs(centre - expected.mean) / expected.sd).toBeLessThan(4 * Math.sqrt(2 / ess));
  expect(Math.abs(sd / expected.sd - 1)).toBeLessThan(4 * Math.sqrt(1 / ess));
}

describe('eight noisy readings of each of three parameters, twenty decades apart', () => {
  const scales = [1e-10, 1, 1e10];
  const problem = {
    prior: independentPrior(scales.map((scale) => uniform(-10 * scale, 10 * scale))),
    // The last summary is constant.
    simulator: simulatorOf((theta, random) => [
      ...range(24).map((k) => theta[k % 3] / scales[k % 3] + random.normal()),
      7,
    ]),
  };

  test('give the exact posterior', async () => {
    const result = await guided(
      { ...problem, observed: [...range(24).map((k) => 2 + (k < 12 ? 1 : -1)), 7] },
      settings,
    );
    scales.forEach((scale, j) => expectNormal(result, j, { mean: 2 * scale, sd: scale / Math.sqrt(8) }));
    expect(result.fit).toMatchObject({ degrees: 24, isMisfit: false, widening: 1 });
    expect(result.fit.pValue).toBeGreaterThan(0.05);
    expect(result.simulations).toBeLessThanOrEqual(3000);
  });

  test('that scatter four times too much fail the test of fit, and widen the posterior to match', async () => {
    const result = await guided(
      { ...problem, observed: [...range(24).map((k) => 2 + (k < 12 ? 4 : -4)), 7] },
      settings,
    );
    const { mean: centre, sd } = momentsOf(result, 1);
    expect(result.fit.isMisfit).toBe(true);
    expect(Math.abs(centre - 2)).toBeLessThan(sd);
    expect(sd * Math.sqrt(8)).toBeGreaterThan(3);
  });
});

test('a single parameter under a normal prior', async () => {
  const prior = independentPrior([{ kind: 'normal', mean: 0, sd: 1 }]);
  const result = await guided(
    { prior, simulator: simulatorOf(([theta], random) => [theta + random.normal()]), observed: [1] },
    settings,
  );
  expectNormal(result, 0, { mean: 0.5, sd: Math.SQRT1_2 });
});

test('an early prior places the first simulations, and leaves the posterior and the evidence alone', async () => {
  const simulate = simulatorOf(([theta], random) => [theta + random.normal()]);
  const batches = [];
  const result = await guided(
    {
      prior: independentPrior([uniform(-10, 10)]),
      earlyPrior: independentPrior([{ kind: 'normal', mean: 0, sd: 1 }]),
      simulator: (batch) => (batches.push(batch.thetas.map(([theta]) => theta)), simulate(batch)),
      observed: [3],
    },
    { ...settings, maxSimulations: 10_000 },
  );
  expect(Math.abs(standardDeviation(batches[0]) - 1)).toBeLessThan(4 / Math.sqrt(2 * batches[0].length));
  expectNormal(result, 0, { mean: 3, sd: 1 });
  expect(Math.abs(result.logEvidence + Math.log(20))).toBeLessThan(4 * result.logEvidenceSd);
});

describe('known simulations', () => {
  const problem = { simulator: simulatorOf(([theta], random) => [theta + random.normal()]), observed: [3] };
  const large = { ...settings, maxSimulations: 10_000 };
  let first;
  beforeAll(async () => {
    first = await guided({ ...problem, prior: independentPrior([uniform(-10, 4)]) }, large);
  });
  const again = (marginal, coverPrior) =>
    guided(
      { ...problem, prior: independentPrior([marginal]), known: { simulations: first.kept, coverPrior } },
      large,
    );

  test('spare a narrower prior its search', async () => {
    const result = await again({ kind: 'normal', mean: -1, sd: 1 }, true);
    expectNormal(result, 0, { mean: 1, sd: Math.SQRT1_2 });
    const exact = -4 - Math.log(4 * Math.PI) / 2;
    expect(Math.abs(result.logEvidence - exact)).toBeLessThan(0.5);
    expect(result.simulations).toBeLessThan(first.simulations / 2);
  });

  test('do not hold a wider prior to their region', async () => {
    expectNormal(await again(uniform(-10, 30), false), 0, { mean: 3, sd: 1 });
  });
});

test('a parameter that sets only the scatter of the summaries', async () => {
  const simulator = simulatorOf(([logSd], random) => range(2).map(() => Math.exp(logSd) * random.normal()));
  const result = await guided(
    { prior: independentPrior([uniform(-1.5, 1.5)]), simulator, observed: [0.6, -0.8] },
    { ...settings, maxSimulations: 6000 },
  );
  const grid = range(1000).map((i) => -1.5 + (3 * (i + 0.5)) / 1000);
  const exact = normaliseLogWeights(grid.map((logSd) => -2 * logSd - Math.exp(-2 * logSd) / 2));
  expectNormal(result, 0, { mean: mean(grid, exact), sd: standardDeviation(grid, exact) });
});

test('both modes are kept, and failures are passed over', async () => {
  const simulator = simulatorOf(([theta], random) => [
    random.uniform() < 0.1 ? NaN : theta ** 2 + 0.1 * random.normal(),
  ]);
  const result = await guided(
    { prior: independentPrior([uniform(-3, 3)]), simulator, observed: [4] },
    { ...settings, maxSimulations: 8000 },
  );
  expect(zScore(result, ([theta]) => Number(theta > 0), 0.5)).toBeLessThan(4);
  expectNormal({ ...result, thetas: result.thetas.map((theta) => theta.map(Math.abs)) }, 0, {
    mean: 2,
    sd: 0.1 / 4,
  });
});

test('constant summaries give back the prior', async () => {
  const result = await guided(
    {
      prior: independentPrior([uniform(0, 1), uniform(0, 1)]),
      simulator: simulatorOf(() => [1, 2]),
      observed: [1, 2],
    },
    settings,
  );
  expectNormal(result, 1, { mean: 0.5, sd: Math.sqrt(1 / 12) });
  expect(result).toMatchObject({ fit: { isMisfit: false }, logEvidence: expect.closeTo(0, 0) });
});

test('a step depends on its search and its key alone', async () => {
  const simulator = simulatorOf(([theta], random) => [theta + random.normal()]);
  const problem = { prior: independentPrior([uniform(-10, 10)]), simulator, observed: [1] };
  const schedule = scheduleOf(1, { particles: 100, maxSimulations: 700 });
  const first = await step(problem, schedule, seedKey(1));
  const second = async (seed) => {
    const { history, progress } = await step(problem, schedule, seedKey(seed), first);
    return { history, progress };
  };
  const [once, other, again] = [await second(1), await second(2), await second(1)];
  expect(again).toEqual(once);
  expect(other).not.toEqual(once);
});

test('an observation beyond every simulation ends at the nearest edge, flagged', async () => {
  const simulator = simulatorOf(([theta], random) => [theta + 0.01 * random.normal()]);
  const result = await guided(
    { prior: independentPrior([uniform(0, 1)]), simulator, observed: [1.2] },
    settings,
  );
  expect(result.best[0]).toBeGreaterThan(0.99);
  expect(result.fit.isMisfit).toBe(true);
  expect(result.thetas.every(([theta]) => theta >= 0 && theta <= 1)).toBe(true);
});

test.each([
  [{ observed: [NaN] }, {}, /must all be finite/],
  [{}, { particles: 3 }, /at least 8 particles/],
  [{}, { maxSimulations: 50 }, /200 simulations/],
  [{ simulator: simulatorOf(() => [Infinity]) }, {}, /gave finite summaries/],
  [{ simulator: () => Promise.reject(new Error('out of plasma')) }, {}, /out of plasma/],
])('a hopeless problem is a clear error (%#)', (problem, changes, message) => {
  const usual = {
    prior: independentPrior([uniform(0, 1)]),
    simulator: simulatorOf((theta) => theta),
    observed: [0.5],
  };
  return expect(guided({ ...usual, ...problem }, { ...settings, ...changes })).rejects.toThrow(message);
});

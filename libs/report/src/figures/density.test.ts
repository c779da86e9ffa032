import { populationsOf, truthOf } from '@spicule/model';
import { normalCdf, Random, range, seedKey, sum } from '@spicule/numerics';
import fc from 'fast-check';
import { populationsOf, truthOf } from '@spicule/model';
import { ticksOf } from '../drawing/axes';
import {
  columnOf,
  densityBetween,
  GRID,
  histogram,
  jointDensity,
  levelHolding,
  massesBetween,
} from './density';

const COUNT = 20_000;
const random = new Random(seedKey(1));
// A standard normal, by importance sampling from one twice as wide.
const wide = () => range(COUNT).map(() => 2 * random.normal());
const [xs, ys] = [wide(), wide()];

test('a histogram follows the weights', () => {
  const { edges, heights } = histogram(
    columnOf(
      xs,
      xs.map((x) => Math.exp((-3 * x * x) / 8)),
    ),
    xs.map((x) => Math.exp((-3 * x * x) / 8)),
  );
  heights.forEach((height, k) => {
    const exact = normalCdf(edges[k + 1]) - normalCdf(edges[k]);
    // No normalised weight is above 2 / COUNT.
    expect(Math.abs(height / sum(heights) - exact)).toBeLessThan(4 * Math.sqrt((2 * exact) / COUNT));
  });
});

test.each([0, 0.95])(
  'the regions of a normal pair with correlation %f have the area of its ellipses',
  (correlation) => {
    const weights = xs.map((x, i) => Math.exp((-3 * (x * x + ys[i] ** 2)) / 8));
    const across = Math.sqrt(1 - correlation ** 2);
    const [x, y] = [xs, xs.map((value, i) => correlation * value + across * ys[i])].map((values) =>
      columnOf(values, weights),
    );
    const cells = jointDensity(x, y, weights);
    const cellArea = ((x.domain[1] - x.domain[0]) * (y.domain[1] - y.domain[0])) / GRID ** 2;
    for (const share of [0.5, 0.9]) {
      const level = levelHolding(cells, share);
      const area = cellArea * cells.filter((cell) => cell >= level).length;
      // Smoothing on the grid may add up to a tenth to the area of a thin ridge.
      expect(Math.abs(area / (-2 * Math.PI * across * Math.log(1 - share)) - 1)).toBeLessThan(0.1);
    }
  },
);

test('a sample that rests on one particle still has a histogram', () => {
  const { edges, heights } = histogram(columnOf([1, 2, 3], [0, 1, 0]), [0, 1, 0]);
  expect([sum(heights), edges[0] < 2, Math.max(...edges) > 2]).toEqual([1, true, true]);
});

test('densities match their closed forms', () => {
  const { model, parameters } = truthOf({ alpha_mu: 2, beta_mu: 3, sigma_l: 2 });
  const [{ inclination, length }] = populationsOf(model, parameters);
  expect(densityBetween(inclination, [0.24, 0.26])[0]).toBeCloseTo(12 * 0.25 * 0.75 ** 2, 2);
  expect(densityBetween(length, [1.95, 2.05])[0]).toBeCloseTo(Math.exp(-0.5) / 2, 3);
});

test('any axis gets at least two ticks, all in view', () => {
  const power = (min: number, max: number) =>
    fc.integer({ min: 100 * min, max: 100 * max }).map((k) => 10 ** (k / 100));
  fc.assert(
    fc.property(
      power(-4, 7),
      power(-3, 6),
      fc.boolean(),
      fc.integer({ min: 3, max: 8 }),
      (low, span, log, most) => {
        const high = low * (1 + span);
        const ticks = ticksOf({ log }, [low, high], most);
        expect(ticks.length).toBeGreaterThanOrEqual(2);
        expect(ticks.length).toBeLessThanOrEqual(most);
        expect(ticks.filter((tick) => tick < low || tick > high)).toEqual([]);
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});

test('a log-uniform prior has its own mass in a view that holds few of its draws', () => {
  const draws = range(2000).map(() => 100 ** random.uniform());
  // A step near the middle rests on over 100 draws.
  for (const mass of massesBetween(draws, [10, 10.1, 10.201]))
    expect(Math.abs(mass / (Math.log(1.01) / Math.log(100)) - 1)).toBeLessThan(3 / Math.sqrt(100));
});

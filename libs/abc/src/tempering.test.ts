import { column, mean, Random, range, seedKey } from '@spicule/numerics';
import { drawFrom } from './tempering';

/** Draws from a winding ridge, along which walkers hardly move if it is `narrow`. They start as 50 pairs of copies. */
async function drawsOf(narrow, seed) {
  const random = new Random(seedKey(seed));
  const logLikelihood = (thetas) =>
    Float64Array.from(thetas, ([x, y]) => -(x ** 2 + ((y - Math.sin(4 * x)) / narrow) ** 2) / 2);
  const thetas = range(50).flatMap(() => {
    const x = random.normal();
    return Array(2).fill(Float64Array.of(x, Math.sin(4 * x) + narrow * random.normal()));
  });
  const target = { prior: { logDensity: (rows) => new Float64Array(rows.length) }, logLikelihood };
  const cloud = { thetas, logLikelihoods: logLikelihood(thetas), power: 1, step: 0.5 };
  return drawFrom(target, cloud, { count: 400, passes: 1, key: seedKey(-seed) });
}

test.each([
  ['a bell', 10],
  ['a thin, winding ridge', 0.02],
])('on %s, ess is what the scatter of the mean shows', async (_, narrow) => {
  const RUNS = 50;
  const runs = await Promise.all(range(RUNS, 1).map((seed) => drawsOf(narrow, seed)));
  // x is a standard normal, so its mean over n independent draws has the variance 1 / n.
  const real = 1 / mean(runs.map(({ thetas }) => mean(column(thetas, 0)) ** 2));
  expect(Math.abs(Math.log(mean(runs.map(({ ess }) => ess)) / real))).toBeLessThan(3 * Math.sqrt(2 / RUNS));
});

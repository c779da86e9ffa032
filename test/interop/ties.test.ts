// Summaries that repeat their values, with the defaults of `sample()`, are as exact as docs/accuracy.md says. It needs
// no peer, but is too slow for `npm test`. It prints the figures.
import { guided, independentPrior } from '@spicule/abc';
import { useBackend } from '@spicule/devices';
import { column, logGamma, mean, Random, range, seedKey, standardDeviation, sum } from '@spicule/numerics';

const MOST_RATE = 20;

/** Under a flat prior, n counts with the sum k give Gamma(k + 1, n). */
function counts(values: number[], transform = (count: number) => count) {
  const [n, k] = [values.length, sum(values)];
  return {
    simulate: (rate: number, random: Random) => range(n).map(() => transform(random.poisson(rate))),
    observed: values.map(transform),
    exact: [(k + 1) / n, Math.sqrt(k + 1) / n],
    logIntegral: logGamma(k + 1) - (k + 1) * Math.log(n) - sum(values.map((value) => logGamma(value + 1))),
  };
}

const clipped = {
  simulate: (a: number, random: Random) => [Math.max(0, a + Math.log(random.uniform()))],
  observed: [0],
  exact: [1, 1],
  logIntegral: 0,
};

test.each([
  ['the square root of a count', counts([1], Math.sqrt)],
  ['eight counts of 0', counts(Array(8).fill(0))],
  ['five small counts', counts([0, 1, 0, 0, 2])],
  ['thirty small counts', counts(range(30).map((i) => [1, 0, 0, 2, 0, 0][i % 6]))],
  ['a summary that is clipped at 0', clipped],
])('%s', async (name, { simulate, observed, exact: [centre, sd], logIntegral }) => {
  await useBackend('wasm');
  const result = await guided(
    {
      prior: independentPrior([{ kind: 'uniform', low: 0, high: MOST_RATE }]),
      simulator: async ({ thetas, keys }) => thetas.map(([a], i) => simulate(a, new Random(keys[i]))),
      observed,
    },
    { particles: 6000, maxSimulations: 20_000, key: seedKey(1) },
  );
  const values = column(result.thetas, 0);
  const [shift, width] = [(mean(values) - centre) / sd, standardDeviation(values) / sd];
  const miss = result.logEvidence - logIntegral + Math.log(MOST_RATE);
  console.log(name, { shift, width, miss, sd: result.logEvidenceSd });
  expect(Math.abs(shift)).toBeLessThan(0.5);
  expect(Math.abs(width - 1)).toBeLessThan(0.2);
  expect(Math.abs(miss)).toBeLessThan(3 * result.logEvidenceSd);
  expect(result).toMatchObject({ converged: true, fit: { isMisfit: false } });
});

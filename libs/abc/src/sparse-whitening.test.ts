import { covariance, multiply, Random, range, seedKey } from '@spicule/numerics';
import { sparseWhitening } from './sparse-whitening';

test('a chain of correlated variables is whitened on new data, from barely more samples than variables', () => {
  const random = new Random(seedKey(1));
  const chain = () => {
    let value = 0;
    return range(40).map((j) => 10 ** (j % 5) * (value = 0.9 * value + random.normal()));
  };
  const white = sparseWhitening(covariance(range(60).map(chain)), 60);
  const fresh = covariance(range(2000).map(() => multiply(white, chain())));
  // The full inverse would give a mean variance near 60 / (60 − 40) = 3.
  const meanVariance = fresh.reduce((total, row, i) => total + row[i], 0) / 40;
  expect(meanVariance).toBeGreaterThan(0.9);
  expect(meanVariance).toBeLessThan(1.4);
});

test('an exact covariance is whitened exactly, and a constant is ignored', () => {
  const white = sparseWhitening(
    [
      [4, 0, 2],
      [0, 0, 0],
      [2, 0, 10],
    ],
    1e6,
  );
  expect(white.map((row) => [...row])).toEqual(
    [
      [0.5, 0, 0],
      [0, 0, 0],
      [-1 / 6, 0, 1 / 3],
    ].map((row) => row.map((entry) => expect.closeTo(entry, 9))),
  );
});

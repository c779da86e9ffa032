import fc from 'fast-check';
import { covariance, dot, multiply, principalAxes, regressionSlopes, whitening } from './linear';
import { Random, seedKey } from './random';
import { range } from './statistics';

function correlatedRows(seed, scales) {
  const random = new Random(seedKey(seed));
  return range(50).map(() => {
    const shared = random.normal();
    return scales.map((scale) => scale * (shared + random.normal()));
  });
}

test('whitened rows have unit covariance, whatever their units', () => {
  const scales = fc.array(
    fc.integer({ min: -15, max: 15 }).map((power) => 10 ** power),
    { minLength: 1, maxLength: 6 },
  );
  fc.assert(
    fc.property(fc.nat(), scales, (seed, units) => {
      const rows = correlatedRows(seed, units);
      const white = whitening(covariance(rows));
      covariance(rows.map((row) => multiply(white, row))).forEach((row, i) =>
        row.forEach((entry, j) => expect(entry).toBeCloseTo(Number(i === j), 8)),
      );
    }),
    { seed: 1 },
  );
});

test('regression finds an exact plane, despite a constant and a repeated input', () => {
  const inputs = correlatedRows(1, [1, 1e6]).map(([a, b]) => [a, b, 0, a]);
  const outputs = inputs.map(([a, b]) => [3 + 2 * a - 1e-6 * b]);
  const [slopes] = regressionSlopes(inputs, outputs);
  inputs.forEach((input, i) => expect(3 + dot(slopes, input)).toBeCloseTo(outputs[i][0], 5));
});

test('principal axes come largest first', () => {
  const [first, second] = principalAxes([
    [2, 1],
    [1, 2],
  ]);
  expect([first.variance, second.variance, ...first.axis]).toEqual(
    [3, 1, Math.SQRT1_2, Math.SQRT1_2].map((value) => expect.closeTo(value, 10)),
  );
});

import { range, sum } from '@spicule/numerics';
import fc from 'fast-check';
import { betaQuantiles, tailLevel, tailWeight } from './beta-quantiles';

test('Beta(1, 3) has the quantiles 1 − (1 − p)^⅓, far into its tail', () => {
  betaQuantiles(1, 3, 2048).forEach((value, k) =>
    expect(Math.abs(value - 1 + Math.cbrt(1 - tailLevel(k, 2048)))).toBeLessThan(1e-3),
  );
});

test('the first two moments are right across the prior and beyond', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(0.001, 0.999), between(-1, 4), (centre, power) => {
      const total = 10 ** power;
      const values = betaQuantiles(centre * total, (1 - centre) * total, 2048);
      const moment = (order) => sum(range(2048).map((k) => tailWeight(k, 2048) * values[k] ** order));
      expect(Math.abs(moment(1) - centre)).toBeLessThan(5e-4);
      expect(Math.abs(moment(2) - (centre * (centre * total + 1)) / (total + 1))).toBeLessThan(5e-4);
    }),
    { seed: 1, numRuns: 300 },
  );
});

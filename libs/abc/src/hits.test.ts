import { mean, Random, range, seedKey } from '@spicule/numerics';
import fc from 'fast-check';
import { poissonRegression } from './hits';

test('from any start, the regression on a group marker gives ln of each group’s mean', () => {
  const random = new Random(seedKey(1));
  const groups = [0.3, 0.02].map((rate) => range(1000).map(() => random.poisson(rate)));
  const features = groups.flatMap((counts, marker) => counts.map(() => [1, marker]));
  const start = fc.double({ min: -30, max: 10, noNaN: true });
  const property = fc.property(start, start, (a, b) => {
    const [first, difference] = poissonRegression(features, groups.flat(), Float64Array.of(a / 2, b / 2));
    expect([first, first + difference]).toEqual(
      groups.map((counts) => expect.closeTo(Math.log(mean(counts)), 1)),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

import { Random, range, seedKey } from '@spicule/numerics';
import { adjust } from './adjustment';

test('modes that overlap in each coordinate, but not along the diagonal, get their own slopes', () => {
  const random = new Random(seedKey(1));
  const sides = range(200).map((i) => (i % 2 ? 1 : -1));
  const offsets = sides.map(() => [2 * random.uniform() - 1]);
  // The offset moves the two modes in opposite ways, so a common slope would be zero.
  const thetas = sides.map((side, i) =>
    Float64Array.of(side * (1 + 1.2 * offsets[i][0]), side * (1 - 1.2 * offsets[i][0])),
  );
  const bounds = range(2).map(() => [-5, 5]);
  const adjusted = adjust({ thetas, offsets, weights: sides.map(() => 1 / 200) }, bounds);
  adjusted.forEach((theta, i) => theta.forEach((x) => expect(x).toBeCloseTo(sides[i], 1)));
});

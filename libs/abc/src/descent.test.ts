import { clamp } from '@spicule/numerics';
import fc from 'fast-check';
import { descend } from './descent';

const open = [-Infinity, Infinity];
const solve = (residuals, start, changes = {}) =>
  descend({ residuals: (thetas) => thetas.map(residuals), units: start.map(() => 1) }, [
    { start: Float64Array.from(start), box: start.map(() => open), correction: [], stiffness: 0, ...changes },
  ])[0];

test('follows a curved valley to its lowest point', () => {
  const [x, y] = solve(([a, b]) => [3 * (b - a * a), 1 - a], [-1, 1]);
  expect([x, y]).toEqual([expect.closeTo(1, 4), expect.closeTo(1, 4)]);
});

test('a coordinate at its limit leaves the other to do what it can', () => {
  const number = fc.double({ min: -3, max: 3, noNaN: true });
  fc.assert(
    fc.property(number, number, (aim, shift) => {
      const changes = { box: [[-1, 1], open], correction: [0, shift] };
      const [x, y] = solve(([a, b]) => [a - aim, 10 * (a + b)], [0, 0], changes);
      expect(x).toBeCloseTo(clamp(aim, -1, 1), 5);
      expect(y).toBeCloseTo(-x - shift / 10, 5);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('stiffness holds a descent back, and a flat or broken landscape leaves it where it is', () => {
  expect(solve(([a]) => [a - 5], [0], { stiffness: 2 })[0]).toBeCloseTo(1, 6);
  expect([...solve(() => [1], [2]), ...solve(() => [NaN], [2])]).toEqual([2, 2]);
});

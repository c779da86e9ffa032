import { column, mean, Random, range, seedKey } from '@spicule/numerics';
import fc from 'fast-check';
import { spreadTies } from './ties';

const random = new Random(seedKey(1));
const counts = range(1000).map(() => random.poisson(2));
const spread = (values, observed) =>
  spreadTies(
    values.map((value) => [value]),
    [observed],
    seedKey(1),
  );

test('on any grid, the cell of a value is one step wide, and holds the simulations that gave it', () => {
  const grids = [
    fc.double({ min: 1e-3, max: 1e3, noNaN: true }),
    fc.integer({ min: -9, max: 9 }),
    fc.nat(4),
  ] as const;
  const property = fc.property(...grids, (step, first, observed) => {
    const values = counts.map((count) => step * (first + count));
    const { rows, nodes, logCellVolume, isImpossible } = spread(values, step * (first + observed));
    const centre = mean(column(nodes, 0));
    expect([logCellVolume, isImpossible]).toEqual([expect.closeTo(Math.log(step)), false]);
    expect(rows.map((row) => Math.abs(row[0] - centre) < step / 2)).toEqual(
      counts.map((count) => count === observed),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('continuous summaries stay as they are, in single precision too', () => {
  const values = range(4000).map(() => Math.fround(3 + 0.003 * random.normal()));
  const { rows, ...rest } = spread(values, values[0]);
  expect([...column(rows, 0)]).toEqual(values);
  expect(rest).toEqual({ nodes: [[values[0]]], logCellVolume: 0, loss: 0, isImpossible: false });
});

test('a value off the grid is impossible, but one beyond its rare end is not', () => {
  expect([-1, 2.5, 30].map((observed) => spread(counts, observed).isImpossible)).toEqual([true, true, false]);
});

import { range, sum } from '@spicule/numerics';
import fc from 'fast-check';
import { planTiles } from './layout';

const size = (max) => fc.integer({ min: 1, max });
const particles = fc.array(fc.record({ slots: size(2000).map((turns) => 16 * turns), cells: size(500) }), {
  minLength: 1,
  maxLength: 6,
});
const works = fc.record({
  ...{ rays: size(15), forests: size(40), populations: size(2), gpu: fc.boolean(), compiles: fc.boolean() },
  budgetBytes: fc.constantFrom(2 ** 26, 2 ** 31),
});

test("the rows cover each particle's rays, forests and cells once, with room for its spicules and exact indices", () => {
  const check = (sizes, work) => {
    const plan = planTiles(sizes, work);
    for (const { tile, rows } of plan) {
      expect(rows.length).toBeLessThanOrEqual(tile.rows);
      expect(Math.max(...rows.map(({ particle }) => sizes[particle].slots))).toBeLessThanOrEqual(tile.slots);
      expect(tile.rows * tile.rays * tile.forests * tile.slots * work.populations).toBeLessThanOrEqual(
        2 ** 24,
      );
    }
    const covered = plan.flatMap(({ tile, rows }) =>
      rows.map(({ particle, firstRay, firstForest, firstCell }) => ({
        particle,
        values:
          Math.min(tile.rays, work.rays - firstRay) *
          Math.min(tile.forests, work.forests - firstForest) *
          Math.min(tile.cells, sizes[particle].cells - firstCell),
      })),
    );
    expect(
      range(sizes.length).map((i) =>
        sum(covered.map(({ particle, values }) => (particle === i ? values : 0))),
      ),
    ).toEqual(sizes.map(({ cells }) => cells * work.rays * work.forests));
  };
  fc.assert(fc.property(particles, works, check), { seed: 1, numRuns: 30 });
});

test('for a GPU, forests of up to 16,000 spicules have three shapes, whatever their lines', () => {
  const work = { rays: 15, forests: 12, populations: 1, budgetBytes: 2 ** 31, gpu: true, compiles: true };
  const tiles = range(1000, 1).map(
    (turns) => planTiles([{ slots: 16 * turns, cells: 50 + turns }], work)[0].tile,
  );
  expect(new Set(tiles.map((tile) => JSON.stringify(tile))).size).toBe(3);
});

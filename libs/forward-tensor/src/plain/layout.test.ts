import fc from 'fast-check';
import { padded } from './layout';

const size = (max) => fc.integer({ min: 1, max });
const sizes = fc.record({ slots: size(60_000), slabs: size(120), bins: size(3000), cells: size(900) });

test('padded sizes hold the real ones in whole vectors, and need no more padding', () => {
  fc.assert(
    fc.property(sizes, fc.constantFrom(12, 250), (needed, forests) => {
      const room = padded({ ...needed, layers: 0 }, forests);
      for (const name of Object.keys(needed)) expect(room[name]).toBeGreaterThanOrEqual(needed[name]);
      expect([room.slots % 16, room.cells % 16, room.bins % 8]).toEqual([0, 0, 0]);
      expect(padded(room, forests)).toEqual(room);
    }),
    { seed: 1 },
  );
});

test('lines of one width have as many shapes as they have numbers of cells', () => {
  fc.assert(
    fc.property(sizes, fc.double({ min: 1.2, max: 2, noNaN: true }), (needed, binsPerCell) => {
      const room = padded({ ...needed, bins: Math.floor(binsPerCell * needed.cells), layers: 0 }, 250);
      expect(room.bins).toBe(1.5 * room.cells);
    }),
    { seed: 1 },
  );
});

import fc from 'fast-check';
import { formatSimulations, parseSimulations } from './simulations-file';

test('kept simulations come back to a 65,000th of their range, and failures stay failures', () => {
  const value = fc.float({ min: -100, max: 100, noNaN: true });
  const row = fc.tuple(value, value, fc.oneof(value, fc.constant(NaN)));
  fc.assert(
    fc.property(fc.array(row), (rows) => {
      const simulations = [[0, 0, 0], ...rows].map(([theta, ...summaries]) => ({
        theta: Float64Array.of(theta),
        summaries: [...summaries, 7],
      }));
      const kept = { basis: 'a\nb', searched: [[-1, 1]], simulations };
      const read = parseSimulations(Buffer.from(formatSimulations(kept)));
      expect({ ...read, simulations: read.simulations.length }).toEqual({
        ...kept,
        simulations: rows.length + 1,
      });
      simulations.forEach(({ theta, summaries }, i) => {
        expect(read.simulations[i].theta).toEqual(theta);
        expect([...read.simulations[i].summaries]).toEqual(
          summaries.map((summary) => (Number.isNaN(summary) ? NaN : expect.closeTo(summary, 2.4))),
        );
      });
    }),
    { seed: 1 },
  );
});

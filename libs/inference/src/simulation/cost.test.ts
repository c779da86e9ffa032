import { PAPER_MODEL } from '@spicule/model';
import { priorCost } from './cost';

test('the cost of a prior is in proportion to its density', () => {
  // The same draws, each with ten times the density: the default is 0.05 to 5.
  const { factor, typical } = priorCost(PAPER_MODEL, { density: { min: 0.5, max: 50 } });
  expect(factor).toBeCloseTo(10, 9);
  expect(typical.density).toBeCloseTo(10 * priorCost(PAPER_MODEL, {}).typical.density, 9);
});

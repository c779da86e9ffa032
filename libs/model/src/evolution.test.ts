import {
  BUILT_IN_MODELS,
  completePriors,
  derivedQuantities,
  evolves,
  PAPER_MODEL,
  truthOf,
  withPartsFor,
} from './index';

test.each(['lifetime', 'period'])('naming %s makes a model evolve, and frees its lifetime', (name) => {
  const model = withPartsFor(PAPER_MODEL, [name]);
  expect([evolves(PAPER_MODEL), evolves(model)]).toEqual([false, true]);
  expect(completePriors(model).lifetime).toEqual({ min: 20, max: 1000 });
  expect('period' in completePriors(model)).toBe(name === 'period');
});

test('the birth rate replaces both populations once in a lifetime', () => {
  const two = BUILT_IN_MODELS.find(({ name }) => name === 'two-populations');
  const { model, parameters } = truthOf({ density: 0.3, density_2: 0.5, lifetime: 200 }, two);
  expect(derivedQuantities(model, parameters).birth_rate).toBeCloseTo(0.004, 12);
  expect(derivedQuantities(two, parameters)).not.toHaveProperty('birth_rate');
});

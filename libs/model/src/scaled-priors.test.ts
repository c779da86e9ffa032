import { BUILT_IN_MODELS } from './built-in-models';
import { PAPER_MODEL } from './model';
import { completePriors, orderedPair } from './priors';
import { scaledPriors } from './scaled-priors';

test('a range grows in its own coordinate, a bell in its width, and a fixed value not at all', () => {
  const given = { density: { min: 0.1, max: 1 }, width: 0.04, mean_length: { value: 5, error: 0.5 } };
  expect(scaledPriors(PAPER_MODEL, completePriors(PAPER_MODEL, given), 3)).toMatchObject({
    density: { min: 0.01, max: 10 },
    width: 0.04,
    mean_mu: { min: 0.001, max: 0.999 },
    limb_offset: { mean: 0, sd: expect.closeTo(0.6) },
    mean_length: { value: 5, error: 1.5 },
  });
  expect(
    scaledPriors(PAPER_MODEL, { density: { min: 0.01, max: 100 } }, 0.5, { density: Math.log(0.01) }),
  ).toEqual({ density: { min: 0.01, max: 1 } });
});

test.each(BUILT_IN_MODELS)('$name takes its scaled priors, and keeps its populations in order', (model) => {
  const priors = completePriors(model);
  for (const scaled of [
    scaledPriors(model, priors, 1.5),
    scaledPriors(model, priors, 0.5, { density: -2, density_2: 1 }),
  ]) {
    expect(completePriors(model, scaled)).toEqual(scaled);
    expect(orderedPair(model, scaled)).toEqual(orderedPair(model, priors));
  }
});

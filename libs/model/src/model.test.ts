import { mean, range } from '@spicule/numerics';
import fc from 'fast-check';
import { familiesOf } from './catalogue';
import {
  BUILT_IN_MODELS,
  checkPriorNames,
  completePriors,
  coordinatesOf,
  derivedQuantities,
  EXAMPLE,
  PAPER_MODEL,
  parametersAt,
  parametersOf,
  parseValues,
  populationsOf,
  quantityOf,
  TRANSFORMS,
  truthOf,
  withLighting,
  withPartsFor,
  workingCoordinates,
} from './index';

const [, EXTENDED, TWO] = BUILT_IN_MODELS.map((model) => withLighting(model, 'disc'));
const derived = (values, base?) => {
  const { model, parameters } = truthOf(values, base);
  return derivedQuantities(model, parameters);
};

test("every model's parameters start with the paper's nine and the calibration", () => {
  for (const model of BUILT_IN_MODELS)
    expect(Object.keys(parametersOf(model)).slice(0, 11).join(' ')).toBe(
      'density alpha_mu beta_mu alpha_v beta_v width opacity sigma_l sigma_r intensity_scale limb_offset',
    );
});

test.each(familiesOf(PAPER_MODEL).map((family) => [family.property, family.name, family]))(
  'the %s family %s has the moments of its quantiles',
  (_, __, family) => {
    const values = Object.fromEntries(
      Object.entries(family.parameters).map(([name, { example }]) => [name, 0.8 * example || 0.4]),
    );
    const { quantile, moment } = family.distribution(values);
    const sample = range(50_000).map((k) => quantile((k + 0.5) / 50_000));
    for (const order of [1, 2]) expect(mean(sample.map((x) => x ** order)) / moment(order)).toBeCloseTo(1, 2);
  },
);

test("the example's derived quantities are the closed forms of the paper", () => {
  const expected = {
    total_spicules: 6.0821e6,
    mean_mu: 0.25,
    mean_speed: 50,
    mean_length: 3.2 * Math.sqrt(Math.PI / 2),
    diameter: 1.68226,
    tau0: 0.370097,
    temperature: 22998,
    filling_factor: 2 * Math.PI * Math.LN2 * 2 * 0.57 ** 2,
  };
  const quantities = derivedQuantities(EXAMPLE.model, EXAMPLE.parameters);
  for (const [name, value] of Object.entries(expected)) expect(quantities[name] / value).toBeCloseTo(1, 4);
});

test('derived quantities follow the shapes and the spreads, and average two populations by number', () => {
  expect(derived({ shape_l: 1 }).mean_length).toBeCloseTo(3.2 * Math.SQRT2, 8);
  expect(derived({ opacity_spread: 1 }).tau0 / derived({}).tau0).toBeCloseTo(Math.exp(0.5), 8);
  const both = derived({ density_2: 3, alpha_v_2: 1, beta_v_2: 1 }, TWO);
  expect(both.mean_speed).toBeCloseTo((50 + 3 * 100) / 4, 8);
  expect(both.total_spicules / derived({}).total_spicules).toBeCloseTo(4, 8);
});

test('working coordinates and parameters are inverses, under every model', () => {
  for (const model of BUILT_IN_MODELS) {
    const coordinates = Object.entries(coordinatesOf(model));
    const within = coordinates.map(([name, { limits }]) => [
      name,
      fc.double({ min: limits[0], max: limits[1], noNaN: true }),
    ]);
    fc.assert(
      fc.property(fc.record(Object.fromEntries(within)), (values: Record<string, number>) => {
        const working = workingCoordinates(model, parametersAt(model)(values));
        for (const [name, { transform }] of coordinates)
          expect(working[name]).toBeCloseTo(TRANSFORMS[transform].to(values[name]), 8);
      }),
      { seed: 1, numRuns: 20 },
    );
  }
});

test('naming a parameter switches its part on, whatever the order', () => {
  const model = withPartsFor(PAPER_MODEL, ['torsion', 'shape_l', 'sway', 'mean_speed']);
  expect(model.populations).toMatchObject([
    { length: 'weibull', radius: 'rayleigh', laws: ['sway', 'torsion'] },
  ]);
  expect(withPartsFor(PAPER_MODEL, ['sway', 'shape_l', 'torsion'])).toEqual(model);
  expect(withPartsFor(TWO, ['sway_2']).populations.map(({ laws }) => laws)).toEqual([[], ['sway']]);
});

test('a simulation takes the values that its model fixes, unless it is given others', () => {
  const priors = { sway: 12, density: 0.3, mean_speed: 80, width: { min: 0.02, max: 0.1 }, opacity: 2 };
  const { model, parameters } = truthOf({ opacity: 3 }, { ...EXTENDED, priors });
  expect(parameters).toMatchObject({ sway: 12, density: 0.3, width: 0.037, opacity: 3, alpha_mu: 1 });
  expect(derivedQuantities(model, parameters).mean_speed).toBeCloseTo(80, 10);
  expect(parameters.alpha_v + parameters.beta_v).toBeCloseTo(22, 10);
});

test('a law at its off value does not reach the simulator', () => {
  const { model, parameters } = truthOf({ sway: 12 }, EXTENDED);
  expect(populationsOf(model, parameters)[0].laws.map(({ law, values }) => [law.name, values])).toEqual([
    ['sway', { sway: 12 }],
  ]);
});

test('the extended model frees all the extensions but downflows', () => {
  const free = Object.entries(completePriors(EXTENDED)).filter(([, prior]) => typeof prior !== 'number');
  expect(free).toHaveLength(20);
  expect(completePriors(EXTENDED)).not.toHaveProperty('down_share');
});

test.each([
  [() => truthOf({ densty: 1 }), /no parameter "densty".*\n.*"density"/],
  [() => truthOf({ density_2: 1 }), /two-populations/],
  [() => truthOf({ sway: -1 }), /from 0 to 100/],
  [() => truthOf({ constructor: 1 }), /no parameter "constructor"/],
  [
    () => checkPriorNames({ sigma_L: 3 }, [PAPER_MODEL], 'a.json'),
    /a.json, at priors: there is no prior "sigma_L".\nDid you mean "sigma_l"/,
  ],
  [() => parseValues('width=0,04'), /not name=number/],
  [() => parseValues('width=1,width=2'), /twice/],
  [() => completePriors(PAPER_MODEL, { shape_l: 2 }), /"length": "weibull"/],
  [() => completePriors(PAPER_MODEL, { density: { min: 0, max: 1 } }), /outside the model's range/],
])('a wrong name or value is refused, with the remedy (%#)', (attempt, message) =>
  expect(attempt).toThrow(message),
);

test("the second population's quantities are named after the first's", () => {
  expect(quantityOf('sigma_l_2')).toMatchObject({ symbol: 'σ_{ℓ}′', unit: 'Mm' });
  expect(quantityOf('toString')).toEqual({ words: 'toString', symbol: '', latex: '' });
});

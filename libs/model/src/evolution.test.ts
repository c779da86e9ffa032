import {
  BUILT_IN_MODELS,
  completePriors,
  derivedQuantities,
  evolves,
  NLTE_MODEL,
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

test('the energy flux of the waves is that of the manual, and needs both a gas and a period', () => {
  const derivedAt = (values, base = NLTE_MODEL) => {
    const { model, parameters } = truthOf(values, base);
    return derivedQuantities(model, parameters);
  };
  const plain = derivedAt({ sway: 12, period: 100 });
  // The mass flux has the same tubes, with the mean speed in place of 2 sway² times the speed of kink waves.
  const kinkCmS = 10 / Math.sqrt(2 * Math.PI * plain.mass_density);
  const expected = (plain.mass_flux_5mm / (1e5 * plain.mean_speed)) * 2 * 12e5 ** 2 * kinkCmS;
  // The laws are averaged over 256 normal quantiles, whose variance is 0.995.
  expect(plain.wave_flux_5mm / expected).toBeCloseTo(0.995, 2);
  // It goes as √ρ, whose mean over a log-normal distribution is exp(spread² / 8).
  const rich = derivedAt({ sway: 12, period: 100, fading: 0.2, opacity_spread: 0.8 });
  expect(rich.wave_flux_5mm / plain.wave_flux_5mm).toBeCloseTo(Math.exp(-0.5 + 0.08), 2);
  expect(derivedAt({ sway: 12, lifetime: 100 })).not.toHaveProperty('wave_flux_5mm');
  expect(derivedAt({ sway: 12, period: 100 }, PAPER_MODEL)).not.toHaveProperty('wave_flux_5mm');
});

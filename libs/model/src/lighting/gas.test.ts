import fc from 'fast-check';
import { derivedQuantities } from '../derived';
import { WARM_EXAMPLE } from '../examples';
import { NLTE_MODEL } from '../built-in-models';
import { truthOf } from '../parameters';
import { gasOf, mostAbsorption, planck } from './gas';

// Slabs that another program computed with Promweaver, at none of the table's points.
// T, P, opacity, width, ε, electrons, mass.
const SLABS = [
  [6000, 0.3, 553.33, 0.050322, 4.4893e-5, 3.7993e10, 6.7741e-13],
  [8000, 0.1, 107.82, 0.051491, 2.7953e-5, 2.5723e10, 1.3545e-13],
  [10_000, 0.003, 1.5185, 0.052634, 1.0861e-6, 1.0553e9, 2.3354e-15],
  [11_000, 0.1, 31.311, 0.096723, 2.8852e-5, 2.9221e10, 7.6534e-14],
  [13_000, 0.1, 22.431, 0.097336, 2.4041e-5, 2.6493e10, 6.1066e-14],
  [15_000, 0.03, 7.1032, 0.05539, 5.7999e-6, 6.9595e9, 1.5728e-14],
  [17_500, 0.1, 6.7284, 0.056717, 1.5278e-5, 2.0345e10, 4.3976e-14],
];

test.each(SLABS)(
  'the table gives a slab of %d K and %d dyn/cm² to 3%%',
  (kelvin, pressure, opacity, width, ...rest) => {
    const gas = gasOf(kelvin, opacity, width);
    const ours = [gas.pressureDynCm2, gas.epsilon, gas.electronDensityCm3, gas.massDensityGCm3];
    [pressure, ...rest].forEach((theirs, k) => expect(Math.abs(ours[k] / theirs - 1)).toBeLessThan(0.03));
  },
);

test('the pressure rises with the opacity, below the table too, and the gas is an ideal one', () => {
  const gases = fc.tuple(
    fc.double({ min: 6000, max: 20_000, noNaN: true }),
    fc.double({ min: -14, max: -0.1, noNaN: true }),
  );
  fc.assert(
    fc.property(gases, ([kelvin, logShare]) => {
      const opacity = (Math.exp(logShare) * mostAbsorption(kelvin)) / 0.1;
      const [gas, denser] = [1, 1.1].map((factor) => gasOf(kelvin, factor * opacity, 0.1));
      expect(denser.pressureDynCm2).toBeGreaterThan(gas.pressureDynCm2);
      expect(denser.pressureDynCm2).toBeLessThan(0.5);
      // In atomic mass units: 0.6 if all is ionised, and 1.3 if nothing is.
      const particleMass = (gas.massDensityGCm3 * 8.314e7 * kelvin) / gas.pressureDynCm2;
      expect(particleMass).toBeGreaterThan(0.5);
      expect(particleMass).toBeLessThan(1.35);
    }),
    { seed: 1 },
  );
});

test("Planck's function integrates to Stefan's law", () => {
  let total = 0;
  for (let logA = 5; logA < 16; logA += 0.01) total += planck(Math.exp(logA), 1e4) * Math.exp(logA) * 0.01;
  expect((Math.PI * total) / (5.670374e-5 * 1e16)).toBeCloseTo(1, 4);
});

describe('the fluxes', () => {
  const derived = (values) => {
    const { model, parameters } = truthOf(values, NLTE_MODEL);
    return derivedQuantities(model, parameters);
  };
  const warm = derivedQuantities(WARM_EXAMPLE.model, WARM_EXAMPLE.parameters);
  /** density × 2π ⟨R²⟩ ρ */
  const tubes = 0.2 * 2 * Math.PI * 2 * 0.2 ** 2 * warm.mass_density;

  test('of the warm example are their closed forms', () => {
    expect(warm.turbulence).toBeCloseTo(10, 1);
    expect(warm.mass_flux / (tubes * 200e5 * (4 / 21))).toBeCloseTo(1, 4);
    // The mean over μ ~ Beta(4, 2.5) of Rayleigh's chance that ℓ > 5 Mm / μ.
    let [reaching, all] = [0, 0];
    for (let mu = 0.0005; mu < 1; mu += 0.001) {
      const weight = mu ** 3 * (1 - mu) ** 1.5;
      all += weight;
      reaching += weight * Math.exp(-((5 / mu / 4.5) ** 2) / 2);
    }
    expect(warm.mass_flux_5mm / warm.mass_flux / (reaching / all)).toBeCloseTo(1, 2);
    const cubedSpeed = (200e5 ** 3 * 4 * 5 * 6) / (21 * 22 * 23);
    expect(warm.kinetic_flux_5mm / (tubes * (reaching / all) * cubedSpeed * 0.5)).toBeCloseTo(1, 2);
  });

  test('follow the laws', () => {
    const rich = derived({
      fading: 0.2,
      speed_growth: -0.05,
      down_share: 0.25,
      opacity_spread: 0.6,
      sway: 20,
    });
    const atBases = 0.75 * Math.exp(0.6 ** 2 / 2);
    expect(rich.mass_flux / warm.mass_flux).toBeCloseTo(atBases, 3);
    expect(rich.mass_flux_5mm / warm.mass_flux_5mm).toBeCloseTo(atBases * Math.exp(-1 - 0.25), 3);
    expect(rich.kinetic_flux_5mm / warm.kinetic_flux_5mm).toBeCloseTo(atBases * Math.exp(-1 - 0.75), 3);
  });
});

test.each([
  [{ gas_temperature: 25_000 }, /from 6000 to 20000/],
  [{ width: 0.02 }, /below the thermal width.*\n.*from 0\.0256 to 1/],
  [{ opacity: 300 }, /ends at 0\.5.*\n.*up to 15\d/],
])('%j is refused with its range', (values, message) => {
  expect(() => truthOf(values, NLTE_MODEL)).toThrow(message);
});

test('a gas under the disc lighting is refused with the remedy', () => {
  expect(() => truthOf({ gas_temperature: 9000 })).toThrow('lighting: nlte');
});

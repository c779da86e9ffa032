// Quantities that mean the same under every model. Each is a total, or a mean over all spicules at their bases.
import { mean, sum } from '@spicule/numerics';
import { ANGSTROM_PER_KMS, BOLTZMANN_J_PER_K, FWHM_PER_SD, MAGNESIUM_KG, SOLAR_RADIUS_MM } from './constants';
import type { Population } from './population';
import type { Derived, WholePart } from './whole-part';

export const totalOf =
  (ofPopulation: (population: Population) => number): Derived['of'] =>
  (populations) =>
    sum(populations.map(ofPopulation));

export const meanOf =
  (ofPopulation: (population: Population) => number): Derived['of'] =>
  (populations) =>
    populations.length === 1
      ? ofPopulation(populations[0])
      : mean(
          populations.map(ofPopulation),
          populations.map(({ density }) => density),
        );

export const diameterMm = ({ radius }: Population): number => FWHM_PER_SD * radius.moment(1);

/** The spicules' cross-sections, out to half the axial opacity, per area of surface. Above 1 they overlap. */
export const fillingFactor = totalOf(
  ({ density, radius }) => (density * Math.PI * FWHM_PER_SD ** 2 * radius.moment(2)) / 4,
);

const derived: Record<string, Derived> = {
  total_spicules: {
    words: 'Spicules on the Sun',
    symbol: 'N',
    latex: 'N',
    published: 6e6,
    of: totalOf(({ density }) => 4 * Math.PI * SOLAR_RADIUS_MM ** 2 * density),
  },
  mean_mu: {
    words: 'Mean inclination cosine',
    symbol: 'E(μ)',
    latex: '\\mathrm{E}(\\mu)',
    bounded: true,
    of: meanOf(({ inclination }) => inclination.moment(1)),
  },
  mean_speed: {
    words: 'Mean speed',
    symbol: 'E(v)',
    latex: '\\mathrm{E}(v)',
    unit: 'km/s',
    published: 50,
    of: meanOf(({ speed }) => speed.moment(1)),
  },
  mean_length: {
    words: 'Mean length',
    symbol: 'E(ℓ)',
    latex: '\\mathrm{E}(\\ell)',
    unit: 'Mm',
    published: 4,
    of: meanOf(({ length }) => length.moment(1)),
  },
  diameter: {
    words: 'Mean diameter',
    symbol: 'D',
    latex: 'D',
    unit: 'Mm',
    published: 1.7,
    of: meanOf(diameterMm),
  },
  tau0: {
    words: 'Optical thickness',
    symbol: 'τ_{0}',
    latex: '\\tau_0',
    published: 0.37,
    of: meanOf((population) => population.opacity.moment(1) * diameterMm(population)),
  },
  temperature: {
    words: 'Doppler temperature',
    symbol: 'T',
    latex: 'T',
    unit: 'K',
    published: 2.3e4,
    of: meanOf(
      ({ width }) =>
        (MAGNESIUM_KG * width.moment(2) * (1000 / ANGSTROM_PER_KMS) ** 2) / (2 * BOLTZMANN_J_PER_K),
    ),
  },
  filling_factor: {
    words: 'Filling factor',
    symbol: 'F',
    latex: 'F',
    of: fillingFactor,
  },
};

export const FOREST: WholePart = { name: 'forest', parameters: {}, derived };

/** The pair of derived quantities that the paper draws together. */
export const PAPER_PAIR = { names: ['mean_mu', 'mean_length'], title: 'Mean length and inclination' };

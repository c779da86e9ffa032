// Light scatters any number of times, within a spicule and between spicules, and the gas makes light of its own.
import { InputError } from '@spicule/messages';
import { memoised } from '@spicule/numerics';
import { diameterMm, fillingFactor, meanOf, totalOf } from '../forest';
import type { Part, Values } from '../part';
import type { Population } from '../population';
import type { Derived } from '../whole-part';
import { type Fluxes, fluxesOf } from './fluxes';
import {
  type Gas,
  GAS_TEMPERATURES_K,
  gasOf,
  MOST_PRESSURE_DYN_CM2,
  mostAbsorption,
  thermalWidthA,
} from './gas';
import type { Lighting } from './lighting';

export const TEMPERATURE = 'gas_temperature';

const GAS: Part = {
  name: 'gas',
  parameters: {
    [TEMPERATURE]: {
      words: 'Gas temperature',
      symbol: 'T_{gas}',
      latex: 'T_\\mathrm{gas}',
      unit: 'K',
      limits: GAS_TEMPERATURES_K,
      example: 11_000,
      prior: { min: GAS_TEMPERATURES_K[0], max: GAS_TEMPERATURES_K[1] },
    },
  },
};

const temperatureOf = (population: Population): number => population.temperatureK as number;

export const gasIn = memoised((population: Population): Gas =>
  gasOf(temperatureOf(population), population.opacity.quantile(0.5), population.width.quantile(0.5)),
);

const fluxesIn = memoised((population: Population) => fluxesOf(population, gasIn(population)));

/** What the mean field needs besides the populations' shapes and motions. */
export interface Scattering {
  /** One for each population. */
  gases: Pick<Gas, 'temperatureK' | 'epsilon'>[];
  discLevel: number;
  albedo: number;
  /** Leaves out all light that has scattered on its way to a spicule, to show its share. */
  discAlone?: boolean;
}

export function scatteringIn(populations: Population[], { disc_level, albedo }: Values): Scattering {
  return { gases: populations.map(gasIn), discLevel: disc_level, albedo };
}

const ofGas = (name: keyof Gas): Derived['of'] => meanOf((population) => gasIn(population)[name]);

export const totalFlux = (name: keyof Fluxes, riseMm: number): Derived['of'] =>
  totalOf((population) => fluxesIn(population)(riseMm)[name]);

export const massFluxAt = (riseMm: number): Derived['of'] => totalFlux('massGCm2S', riseMm);

/** The vertical optical depth at the centre of k that the forest would have at rest, without its laws. */
const columnDepth = totalOf(
  ({ density, radius, length, opacity }) =>
    density * 2 * Math.PI * radius.moment(2) * length.moment(1) * opacity.moment(1),
);

/** The mean field has been held against traced photons up to here. The prior ends there, and simulations do not. */
const MOST = { columnDepth: 200, fillingFactor: 3 };

/** The mean field takes spicules for tubes, which those that are wider than long are not. */
const isTube = (population: Population): boolean => diameterMm(population) <= population.length.moment(1);

const MASS_FLUX = { unit: 'g cm⁻² s⁻¹' };

const derived: Record<string, Derived> = {
  gas_pressure: {
    words: 'Gas pressure',
    symbol: 'P',
    latex: 'P',
    unit: 'dyn cm⁻²',
    of: ofGas('pressureDynCm2'),
  },
  turbulence: { words: 'Turbulence', symbol: 'ξ', latex: '\\xi', unit: 'km/s', of: ofGas('turbulenceKms') },
  electron_density: {
    words: 'Electron density',
    symbol: 'n_{e}',
    latex: 'n_\\mathrm{e}',
    unit: 'cm⁻³',
    of: ofGas('electronDensityCm3'),
  },
  mass_density: {
    words: 'Mass density',
    symbol: 'ρ',
    latex: '\\rho',
    unit: 'g cm⁻³',
    of: ofGas('massDensityGCm3'),
  },
  mass_flux: {
    words: 'Mass flux at the bases',
    symbol: 'F_{m}',
    latex: 'F_\\mathrm{m}',
    ...MASS_FLUX,
    of: massFluxAt(0),
  },
  mass_flux_5mm: {
    words: 'Mass flux at 5 Mm',
    symbol: 'F_{m,5}',
    latex: 'F_\\mathrm{m,5}',
    ...MASS_FLUX,
    of: massFluxAt(5),
  },
  kinetic_flux_5mm: {
    words: 'Kinetic energy flux at 5 Mm',
    symbol: 'F_{k,5}',
    latex: 'F_\\mathrm{k,5}',
    unit: 'erg cm⁻² s⁻¹',
    of: totalFlux('kineticErgCm2S', 5),
  },
  column_depth: {
    words: 'Column depth of the forest',
    symbol: 'τ_{col}',
    latex: '\\tau_\\mathrm{col}',
    of: columnDepth,
  },
};

/** Whether the turbulence is real, and the pressure within the table. */
function isGas(population: Population): boolean {
  const [temperatureK, widthA] = [temperatureOf(population), population.width.quantile(0.5)];
  return (
    widthA >= thermalWidthA(temperatureK) &&
    population.opacity.quantile(0.5) * widthA <= mostAbsorption(temperatureK)
  );
}

function checkGas(population: Population, suffix: string): void {
  if (isGas(population)) return;
  const { temperatureK, turbulenceKms, pressureDynCm2 } = gasIn(population);
  const widthA = population.width.quantile(0.5);
  if (!(turbulenceKms >= 0))
    throw new InputError(
      `width${suffix} = ${widthA} Å is below the thermal width of magnesium at ${temperatureK} K.`,
      `Give a width from ${(Math.ceil(1e4 * thermalWidthA(temperatureK)) / 1e4).toFixed(4)} to 1, or a lower gas_temperature${suffix}.`,
    );
  const mostOpacity = Number((0.995 * (mostAbsorption(temperatureK) / widthA)).toPrecision(3));
  throw new InputError(
    `opacity${suffix} = ${population.opacity.quantile(0.5)} needs a gas pressure of about ${pressureDynCm2.toPrecision(2)} dyn/cm² at ${temperatureK} K, and the table of the gas ends at ${MOST_PRESSURE_DYN_CM2}.`,
    `Give an opacity up to ${mostOpacity}, or a lower width${suffix} or gas_temperature${suffix}.`,
  );
}

export const NLTE_LIGHTING: Lighting = {
  name: 'nlte',
  illumination: 'observed',
  ofPopulations: [GAS],
  parameters: {
    /** Multiplies the disc's light, and not the gas's own. */
    disc_level: {
      words: 'Level of the disc',
      symbol: 'k_{disc}',
      latex: 'k_\\mathrm{disc}',
      limits: [0.1, 10],
      example: 1,
      prior: { mean: 1, sd: 0.15 },
      transform: 'log',
    },
    /** The share of the light from above that the chromosphere sends back. */
    albedo: {
      words: 'Albedo of the chromosphere',
      symbol: 'a',
      latex: 'a',
      bounded: true,
      limits: [0, 1],
      example: 1,
    },
  },
  supersedes: ['temperature', 'nonthermal_width'],
  // The examples are the warm example: 0.1 dyn/cm² and a turbulence of 10 km/s.
  adjusts: {
    density: { example: 0.2 },
    alpha_mu: { example: 4 },
    beta_mu: { example: 2.5 },
    alpha_v: { example: 4 },
    beta_v: { example: 17 },
    width: { example: 0.0967, prior: { min: 0.02, max: 0.3 } },
    opacity: { example: 31.3, prior: { min: 0.01, max: 300 } },
    sigma_l: { example: 4.5 },
    sigma_r: { example: 0.2 },
  },
  derived,
  admits: (populations) =>
    populations.every((population) => isGas(population) && isTube(population)) &&
    columnDepth(populations) <= MOST.columnDepth &&
    fillingFactor(populations) <= MOST.fillingFactor,
  admitted: `whose width is above the thermal one (${GAS_TEMPERATURES_K.map((kelvin) => `${thermalWidthA(kelvin).toFixed(3)} Å at ${kelvin} K`).join(', ')}), with a diameter below its mean_length, and with gas_pressure up to ${MOST_PRESSURE_DYN_CM2}, column_depth up to ${MOST.columnDepth} and filling_factor up to ${MOST.fillingFactor}`,
  checkPopulation: checkGas,
};

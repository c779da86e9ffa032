// The gas of a spicule, from its temperature and from the opacity and Doppler width that the spectra measure.
import { cubicStencil, range } from '@spicule/numerics';
import table from '../../data/gas.csv';
import { ANGSTROM_PER_KMS, BOLTZMANN_J_PER_K, MAGNESIUM_KG } from '../constants';
import { numbersOf } from './shipped-table';

/** On the axis of the median spicule, at its base. */
export interface Gas {
  temperatureK: number;
  pressureDynCm2: number;
  /** The chance that a collision destroys a photon at each scattering. */
  epsilon: number;
  electronDensityCm3: number;
  massDensityGCm3: number;
  /** NaN if the line is narrower than the temperature allows. */
  turbulenceKms: number;
}

/** tools/generators/gas.py wrote them by temperature and then by pressure, both even in the logarithm. */
const [, ...ROWS] = numbersOf(table);
const PRESSURES = ROWS.filter(([temperatureK]) => temperatureK === ROWS[0][0]).length;
const TEMPERATURES = ROWS.length / PRESSURES;
const LOG_ROWS = ROWS.map((row) => row.map(Math.log));
const [PRESSURE, ABSORPTION, EPSILON, ELECTRONS, MASS] = range(5, 1);

export const GAS_TEMPERATURES_K: [number, number] = [ROWS[0][0], ROWS[ROWS.length - 1][0]];
export const MOST_PRESSURE_DYN_CM2 = ROWS[ROWS.length - 1][PRESSURE];

export function thermalWidthA(temperatureK: number): number {
  return (ANGSTROM_PER_KMS / 1000) * Math.sqrt((2 * BOLTZMANN_J_PER_K * temperatureK) / MAGNESIUM_KG);
}

/** In erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹. The constants are 2hc² and hc/k, with lengths in Å. */
export function planck(wavelengthA: number, temperatureK: number): number {
  return 1.191043e27 / wavelengthA ** 5 / Math.expm1(1.438777e8 / (wavelengthA * temperatureK));
}

function temperatureStencil(temperatureK: number): ReturnType<typeof cubicStencil> {
  const [least, most] = GAS_TEMPERATURES_K;
  return cubicStencil(
    ((TEMPERATURES - 1) * Math.log(temperatureK / least)) / Math.log(most / least),
    TEMPERATURES,
  );
}

function logAt(
  { first, weights }: ReturnType<typeof cubicStencil>,
  pressure: number,
  column: number,
): number {
  return weights.reduce(
    (sum, weight, k) => sum + weight * LOG_ROWS[(first + k) * PRESSURES + pressure][column],
    0,
  );
}

/** The logarithms in one column at this temperature, against the place on the axis of pressures. Beyond, a power law. */
function isotherm(temperatureK: number, column: number): (place: number) => number {
  const temperatures = temperatureStencil(temperatureK);
  const logs = range(PRESSURES).map((pressure) => logAt(temperatures, pressure, column));
  const last = PRESSURES - 1;
  return (at) => {
    if (at < 0) return logs[0] + at * (logs[1] - logs[0]);
    if (at > last) return logs[last] + (at - last) * (logs[last] - logs[last - 1]);
    const stencil = cubicStencil(at, PRESSURES);
    return stencil.weights.reduce((sum, weight, k) => sum + weight * logs[stencil.first + k], 0);
  };
}

/** Of opacity × width, in Å/Mm, at the table's highest pressure. */
export function mostAbsorption(temperatureK: number): number {
  return Math.exp(logAt(temperatureStencil(temperatureK), PRESSURES - 1, ABSORPTION));
}

/** The absorption is nearly proportional to the pressure, so each step gains about a digit. */
const INVERSION_STEPS = 6;

export function gasOf(temperatureK: number, opacityPerMm: number, widthA: number): Gas {
  const [logAbsorption, wanted] = [isotherm(temperatureK, ABSORPTION), Math.log(opacityPerMm * widthA)];
  let place = PRESSURES / 2;
  for (let step = 0; step < INVERSION_STEPS; step++)
    place += (wanted - logAbsorption(place)) / (logAbsorption(place + 0.5) - logAbsorption(place - 0.5));
  const valueOf = (column: number): number => Math.exp(isotherm(temperatureK, column)(place));
  return {
    temperatureK,
    pressureDynCm2: valueOf(PRESSURE),
    epsilon: valueOf(EPSILON),
    electronDensityCm3: valueOf(ELECTRONS),
    massDensityGCm3: valueOf(MASS),
    turbulenceKms: Math.sqrt(widthA ** 2 - thermalWidthA(temperatureK) ** 2) / ANGSTROM_PER_KMS,
  };
}

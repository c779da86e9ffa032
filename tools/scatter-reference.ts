// Speaks to scatter.c and meanfield.c, which have the model's names for all but the gas.
import { writeFileSync } from 'node:fs';
import { type Illumination, isCalibration, scatteringOf, suffixOf, type Truth } from '@spicule/model';

/** The arguments for an `nlte` truth. They carry our table's ε, so that both have the same gas. */
export function referenceArguments({ model, parameters }: Truth): string[] {
  const { gases = [], albedo, discLevel } = scatteringOf(model, parameters) ?? {};
  if (discLevel !== 1) throw new RangeError('The references take the level of the disc from its table.');
  const ofPopulations = gases.map(({ epsilon, temperatureK }, index) => {
    const entries = Object.entries(parameters).flatMap(([name, value]): [string, number][] => {
      const isSecond = name.endsWith(suffixOf(1));
      return isSecond === (index === 1)
        ? [[isSecond ? name.slice(0, -suffixOf(1).length) : name, value]]
        : [];
    });
    return [...entries, ['epsilon', epsilon] as const, ['kelvin', temperatureK] as const]
      .filter(([name]) => !isCalibration(name) && !['gas_temperature', 'albedo'].includes(name))
      .map(([name, value]) => `${name}=${Number(value.toPrecision(6))}`);
  });
  return [
    `albedo=${albedo}`,
    ...ofPopulations.flatMap((words, index) => (index > 0 ? ['+', ...words] : words)),
  ];
}

export function writeIllumination(path: string, { wavelengthsA, mus, intensities }: Illumination): string {
  const rows = [
    ['wavelength_A', ...mus],
    ...wavelengthsA.map((wavelengthA, i) => [wavelengthA, ...intensities[i]]),
  ];
  writeFileSync(path, rows.map((row) => `${row.join()}\n`).join(''));
  return path;
}

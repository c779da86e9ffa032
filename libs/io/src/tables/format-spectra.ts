import type { Observation } from '@spicule/instrument';
import { formatCircumstances } from './circumstance-comments';
import { formatInstrumentComments } from './instrument-comments';
import { assessIntensities } from './intensity-unit';
import { impliedBinning, inferMedium } from './wavelength-scale';

/** Beyond the noise and the instrument, only what the reader would otherwise get wrong or refuse. */
function comments({ wavelengthsA, spectralBinning, series, noise }: Observation): string[] {
  const lines = noise ? [`# gain: ${noise.gain}`, `# floor: ${noise.floor}`] : [];
  const spectra = series.flatMap(({ profiles }) => profiles);
  if (spectralBinning !== 1 || impliedBinning(wavelengthsA) !== 1) {
    lines.push(`# spectral_binning: ${spectralBinning}`);
  }
  if (inferMedium({ values: wavelengthsA, spectra }) !== 'vacuum') lines.push('# wavelengths: vacuum');
  if (assessIntensities(spectra, noise).refusal) lines.push('# units: erg/s/cm2/sr/A');
  return lines;
}

/** The clean table. Wavelengths are written to 0.1 mÅ, and every other number so that it reads back exactly. */
export function formatSpectraTable(observation: Observation): string {
  const timed = observation.series.every(({ timesS }) => timesS);
  const placed = observation.series.every(({ positionsArcsec }) => positionsArcsec);
  const wavelengths = observation.wavelengthsA.map((wavelengthA) => wavelengthA.toFixed(4));
  const header = [
    'height_Mm',
    ...(timed ? ['time_s'] : []),
    ...(placed ? ['position_arcsec'] : []),
    ...wavelengths,
  ].join(',');
  const rows = observation.series.flatMap(({ heightMm, profiles, timesS = [], positionsArcsec = [] }) =>
    profiles.map((profile, i) =>
      [
        heightMm,
        ...(timed ? [timesS[i]] : []),
        ...(placed ? [positionsArcsec[i]] : []),
        profile.join(','),
      ].join(','),
    ),
  );
  return `${[...comments(observation), ...formatInstrumentComments(observation), ...formatCircumstances(observation.circumstances), header, ...rows].join('\n')}\n`;
}

import { LINE_CENTRE_AIR_A, lineOffsetA } from '@spicule/instrument';
import { InputError } from '@spicule/messages';
import { nearestLine, REST_WAVELENGTH_A } from '@spicule/model';
import { mean, meanRow, range, spreadEvenly } from '@spicule/numerics';
import type { TableOrigin } from '../text/text-table';

/** 43 km/s. A forest's mean line is at rest, and a fitted shift is far smaller. */
const FURTHEST_A = 0.4;
/** Fewer profiles may show a single fast spicule. */
const FEWEST_PROFILES = 8;

/**
 * Refuses spectra whose light lies far from Mg II k, and not at it.
 * @param spectra NaN where a value is missing
 */
export function checkLinePlace(wavelengthsA: number[], spectra: Float64Array[], { name }: TableOrigin): void {
  if (spectra.length < FEWEST_PROFILES) return;
  const pixels = range(wavelengthsA.length).filter(
    (i) => nearestLine(wavelengthsA[i]).restA === REST_WAVELENGTH_A,
  );
  const sample = spreadEvenly(spectra, 2000).map((spectrum) => pixels.map((i) => spectrum[i] || 0));
  const ofK = pixels.map((i) => wavelengthsA[i]);
  const offsetA = lineOffsetA(ofK, meanRow(sample)) ?? 0;
  const fromEndsA = [ofK[0], ofK[ofK.length - 1]].map((endA) => Math.abs(REST_WAVELENGTH_A + offsetA - endA));
  if (Math.abs(offsetA) < FURTHEST_A || Math.min(...fromEndsA) < FURTHEST_A / 4) return;
  // One spicule may lie anywhere. Only a line that most of the light has, in many profiles, tells the scale.
  const lightAt = (centreA: number): number[] =>
    sample.map(
      (spectrum) => mean(spectrum.filter((_, i) => Math.abs(ofK[i] - centreA) < FURTHEST_A / 2)) || 0,
    );
  const [there, mirrored] = [lightAt(REST_WAVELENGTH_A + offsetA), lightAt(REST_WAVELENGTH_A - offsetA)];
  const isMirrorSeen = ofK.some(
    (wavelengthA) => (REST_WAVELENGTH_A - offsetA - wavelengthA) * Math.sign(offsetA) > 0,
  );
  const others = isMirrorSeen ? mirrored : lightAt(REST_WAVELENGTH_A);
  const brighter = there.filter(
    (level, i) => level > Math.max(mean(there) / 2, 2 * Math.abs(others[i])),
  ).length;
  if (brighter < Math.max(FEWEST_PROFILES / 2, sample.length / 8) || mean(there) < 3 * mean(others)) return;
  const isAirTwice = Math.abs(offsetA - (REST_WAVELENGTH_A - LINE_CENTRE_AIR_A)) < FURTHEST_A / 2;
  throw new InputError(
    `${name}: by its wavelengths, the line lies at ${(REST_WAVELENGTH_A + offsetA).toFixed(2)} Å, and Mg II k is at ${REST_WAVELENGTH_A} Å in vacuum.`,
    `${isAirTwice ? "They seem to have been converted from air once too often: IRIS's are in vacuum already. " : ''}Correct the wavelengths.`,
  );
}

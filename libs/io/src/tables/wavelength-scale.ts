import { airToVacuum, DETECTOR_PIXEL_A, LINE_CENTRE_AIR_A } from '@spicule/instrument';
import { InputError, quote } from '@spicule/messages';
import { ANGSTROM_PER_KMS, REST_WAVELENGTH_A } from '@spicule/model';
import { extent, mean, median, range, spreadEvenly, standardError } from '@spicule/numerics';
import type { TableOrigin } from '../text/text-table';

export type Medium = 'air' | 'vacuum';

/** Wavelengths as a table gives them, with the spectra that can show where the line is. */
export interface RawScale {
  /** Ascending. */
  values: number[];
  spectra: ArrayLike<number>[];
  /** Overrides the table's own comment. */
  medium?: Medium;
  /** The spectra are a model of the disc: free of noise, and of any shape. */
  ofDisc?: boolean;
}

const CENTRE_A = { vacuum: REST_WAVELENGTH_A, air: LINE_CENTRE_AIR_A };
const OFFSET_UNITS_A = { Å: 1, nm: 10, mÅ: 1e-3, 'km/s': ANGSTROM_PER_KMS };
const CORE_A = 0.4;

function medianStep(values: number[]): number {
  return median(values.slice(1).map((value, i) => value - values[i]));
}

/** How many detector pixels make a step, or undefined if no usual number of them does. */
function binningOf(stepA: number): number | undefined {
  return [1, 2, 3, 4, 8].find((binning) => Math.abs(stepA / (binning * DETECTOR_PIXEL_A) - 1) < 0.03);
}

export function impliedBinning(wavelengthsA: number[]): number {
  return binningOf(medianStep(wavelengthsA)) ?? 1;
}

function fromOffsets(offsets: number[], table: TableOrigin): number[] {
  const [step, reach] = [medianStep(offsets), offsets[offsets.length - 1]];
  const units = Object.entries(OFFSET_UNITS_A);
  // IRIS's pixel tells the unit. On another grid, only Å gives a likely range to offsets near 1.
  const unit = units.find(([, size]) => binningOf(step * size)) ?? (reach >= 0.5 && reach <= 10 && units[0]);
  if (!unit) {
    throw new InputError(
      `${table.name}: the wavelengths look like offsets from the line centre, up to ${reach}, but their unit is ambiguous.`,
      `Give vacuum wavelengths in Å: Mg II k is at ${REST_WAVELENGTH_A}.`,
    );
  }
  table.notes.push(`Read the wavelengths as offsets in ${unit[0]} from ${REST_WAVELENGTH_A} Å.`);
  return offsets.map((offset) => REST_WAVELENGTH_A + offset * unit[1]);
}

function statedMedium(table: TableOrigin): Medium | undefined {
  const value = table.setting(/wavelengths?|medium/)?.value ?? '';
  const [air, vacuum] = [/\bair\b/i.test(value), /\bvac(uum)?\b/i.test(value)];
  if (air && vacuum) {
    throw new InputError(
      `${table.name}: ${quote(value)} is ambiguous.`,
      'Write "# wavelengths: air" or vacuum.',
    );
  }
  return air ? 'air' : vacuum ? 'vacuum' : undefined;
}

/** The mean intensity around a wavelength, and whether it stands clear of the scatter between spectra. */
function emissionAt(centreA: number, { values, spectra }: RawScale): { level: number; clear: boolean } {
  const near = range(values.length).filter((i) => Math.abs(values[i] - centreA) < CORE_A);
  const levels = spectra.map((spectrum) => mean(near.map((i) => spectrum[i] || 0)));
  return { level: mean(levels) || 0, clear: levels.length >= 3 && mean(levels) > 6 * standardError(levels) };
}

/** How much the mean spectrum differs between the two sides of a wavelength. */
function asymmetry(centreA: number, reachA: number, scale: RawScale): number {
  const offsetsA = [0.2, 0.4, 0.6, 0.8, 1].map((share) => share * reachA);
  const level = (wavelengthA: number): number => emissionAt(wavelengthA, scale).level;
  return mean(offsetsA.map((offsetA) => (level(centreA + offsetA) - level(centreA - offsetA)) ** 2));
}

/** The range of the wavelengths tells the medium, unless it suits both or the line lies elsewhere. */
export function inferMedium({ values, spectra }: RawScale): Medium | undefined {
  const scale = { values, spectra: spreadEvenly(spectra, 2000) };
  const [firstA, lastA] = extent(scale.values);
  const [air, vacuum] = [CENTRE_A.air, CENTRE_A.vacuum].map((centreA) => ({
    centreA,
    reachA: Math.min(centreA - firstA, lastA - centreA),
    ...emissionAt(centreA, scale),
  }));
  const reachA = Math.min(air.reachA, vacuum.reachA, 1);
  if (reachA > 0.5) {
    const ratio = asymmetry(air.centreA, reachA, scale) / asymmetry(vacuum.centreA, reachA, scale);
    if (ratio < 1 / 4 && air.level > 0 && (air.clear || scale.spectra.length < 10)) return 'air';
    return ratio > 4 || !air.clear ? 'vacuum' : undefined;
  }
  const [likely, other] = air.reachA > vacuum.reachA ? [air, vacuum] : [vacuum, air];
  const mirror = emissionAt(2 * likely.centreA - other.centreA, scale);
  if (other.clear && other.level > 4 * Math.max(likely.level, mirror.level)) return undefined;
  return likely === air ? 'air' : 'vacuum';
}

/** A model of the disc may be flat or lopsided, so only its brightest peak speaks against vacuum. */
function inferDiscMedium({ values, spectra }: RawScale): Medium {
  const [air, vacuum] = [CENTRE_A.air, CENTRE_A.vacuum].map((centreA) => {
    const near = range(values.length).filter((i) => Math.abs(values[i] - centreA) < CORE_A);
    return extent(near.map((i) => spectra[spectra.length - 1][i]))[1];
  });
  const beyond = values.findIndex((value) => value > CENTRE_A.air - CORE_A);
  const outside = spectra[spectra.length - 1][Math.max(0, beyond - 1)];
  return air > 2 * Math.max(vacuum, outside) ? 'air' : 'vacuum';
}

/** Turns Å, nm or offsets from the line centre, in air or vacuum, into vacuum Å. Conversions go into the notes. */
export function toVacuumA(scale: RawScale, table: TableOrigin): number[] {
  const [first, last] = extent(scale.values);
  if (first < 0 && last > 0) return fromOffsets(scale.values, table);
  const factor = [1, 10].find((size) => first * size < CENTRE_A.vacuum && last * size > CENTRE_A.air);
  if (!factor) {
    throw new InputError(
      `${table.name}: the wavelengths run from ${first} to ${last}, which does not include Mg II k.`,
      `Give them in Å (the line is at ${REST_WAVELENGTH_A}), in nm, or as offsets from the line centre.`,
    );
  }
  if (factor === 10) table.notes.push('Converted the wavelengths from nm.');
  const values = scale.values.map((value) => value * factor);
  const infer = scale.ofDisc ? inferDiscMedium : inferMedium;
  const medium = scale.medium ?? statedMedium(table) ?? infer({ ...scale, values });
  if (!medium) {
    throw new InputError(
      `${table.name}: it is ambiguous whether the wavelengths are in air (Mg II k at ${CENTRE_A.air} Å) or in vacuum (${CENTRE_A.vacuum} Å).`,
      'Add the line "# wavelengths: air" or "# wavelengths: vacuum" above the header.',
    );
  }
  if (medium === 'vacuum') return values;
  table.notes.push('Took the wavelengths to be in air, and converted them to vacuum.');
  return values.map(airToVacuum);
}

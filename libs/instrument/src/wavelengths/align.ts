// Brings Mg II k to about its rest wavelength, before any column is chosen by its wavelength.
import { InputError } from '@spicule/messages';
import { ANGSTROM_PER_KMS, LINES, REST_WAVELENGTH_A } from '@spicule/model';
import { groupBy, mean, median, nanMedian, range, spreadEvenly } from '@spicule/numerics';
import { columnsWhere, type Exposure, nameOf, type Raster, readDn } from '../exposure';
import { headerReach, rowsBetween } from '../limb/slit';
import { LINE_CENTRE_AIR_A } from './air';
import { lineOffsetA } from './k-line';

export interface Alignment {
  exposures: Exposure[];
  /** What was taken off the header's vacuum wavelengths, in whole pixels. */
  shiftA: number;
  /** How far k still lies from its rest wavelength, or 0 if it is not seen. */
  leftA: number;
}

const SAMPLE_EXPOSURES = 9;
/** The disc and the foot of the spicules, by the header. Jets and prominences, which move, lie higher. */
const HEIGHTS_ARCSEC = { from: -20, to: 4 };
const SAMPLE_ROWS = 41;
/** As far as h lies from k, on both sides. */
const SEARCH_A = 1.3 * (LINES[1].restA - REST_WAVELENGTH_A);
const AIR_SHIFT_A = LINE_CENTRE_AIR_A - REST_WAVELENGTH_A;
/**
 * The header is wrong by a few pixels at most (IRIS Technical Note 26). Up to `confirmed`, an error is mended if
 * lines of the disc bear it out.
 */
export const HEADER_ERROR_A = { usual: 0.2, confirmed: 0.5 };

/** By the median over rows, which cosmic rays do not move. */
function offsetIn(exposure: Exposure): number {
  const lowest = Math.max(HEIGHTS_ARCSEC.from, headerReach(exposure)[0]);
  const rows = rowsBetween(exposure, lowest, Math.max(HEIGHTS_ARCSEC.to, lowest + 1));
  if (!rows) return NaN;
  const { raster } = exposure;
  const columns = columnsWhere(raster, (wavelengthA) => Math.abs(wavelengthA - REST_WAVELENGTH_A) < SEARCH_A);
  const frame = spreadEvenly(readDn(exposure, rows, columns), SAMPLE_ROWS);
  const spectrum = range(columns.length).map((i) => nanMedian(frame.map((dn) => dn[i])));
  return (
    lineOffsetA(
      columns.map((column) => raster.wavelengthsA[column]),
      spectrum,
    ) ?? NaN
  );
}

export function lineMisplaced(exposures: Exposure[], offsetA: number): InputError {
  const kmPerS = offsetA / ANGSTROM_PER_KMS;
  return new InputError(
    `${nameOf(exposures)} has Mg II k ${Math.abs(offsetA).toFixed(2)} Å to the ${offsetA < 0 ? 'blue' : 'red'} of its rest wavelength (${kmPerS.toFixed(0)} km/s), which is more than IRIS's headers are wrong by.`,
    'Columns may have been cut off while the header was left. Give the file as the IRIS archive serves it, or mend CRPIX1 and CRVAL1.',
  );
}

/** @param exposures whose files have one wavelength axis */
function measureOffset(exposures: Exposure[]): { airA: number; shiftA: number; leftA: number } {
  const lowest = exposures.filter((exposure) =>
    rowsBetween(exposure, HEIGHTS_ARCSEC.from, HEIGHTS_ARCSEC.to),
  );
  const offsetsA = spreadEvenly(lowest.length > 0 ? lowest : exposures, SAMPLE_EXPOSURES).map(offsetIn);
  const offsetA = median(offsetsA.filter(Number.isFinite)) || 0;
  const airA = Math.abs(offsetA - AIR_SHIFT_A) < HEADER_ERROR_A.usual / 2 ? AIR_SHIFT_A : 0;
  const errorA = offsetA - airA;
  if (Math.abs(errorA) > HEADER_ERROR_A.confirmed) throw lineMisplaced(exposures, errorA);
  // Above the limb, a few spicules may make the whole line, and move it by this much.
  if (exposures.every((exposure) => headerReach(exposure)[0] > 0)) return { airA, shiftA: 0, leftA: 0 };
  const { stepA } = exposures[0].raster;
  const shiftA = Math.abs(errorA) > HEADER_ERROR_A.usual ? stepA * Math.round(errorA / stepA) : 0;
  return { airA, shiftA, leftA: errorA - shiftA };
}

/** Refuses files in which the line is far from where their headers put it. */
export function alignOnK(exposures: Exposure[], notes: string[]): Alignment {
  const axisOf = ({ raster }: Exposure): string => `${raster.wavelengthsA[0]} ${raster.wavelengthsA.length}`;
  const byAxis = new Map(
    [...groupBy(exposures, axisOf)].map(([axis, alike]) => [axis, measureOffset(alike)]),
  );
  const offsets = exposures.flatMap((exposure) => byAxis.get(axisOf(exposure)) ?? []);
  if (offsets.some(({ airA }) => airA !== 0))
    notes.push('Mg II k lies at its wavelength in air, so the wavelengths were converted to vacuum.');
  const moved = new Map<Raster, Raster>();
  return {
    exposures: exposures.map((exposure, i) => {
      const { airA, shiftA } = offsets[i];
      const raster = moved.get(exposure.raster) ?? {
        ...exposure.raster,
        wavelengthsA: exposure.raster.wavelengthsA.map((wavelengthA) => wavelengthA - airA - shiftA),
      };
      moved.set(exposure.raster, raster);
      return { ...exposure, raster };
    }),
    shiftA: mean(offsets.map(({ shiftA }) => shiftA)),
    leftA: mean(offsets.map(({ leftA }) => leftA)),
  };
}

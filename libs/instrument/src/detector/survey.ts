import { counted, InputError, listed } from '@spicule/messages';
import { REST_WAVELENGTH_A } from '@spicule/model';
import { groupBy, mean, range, spreadEvenly, standardError } from '@spicule/numerics';
import { FEWEST_PIXELS, RASTER_HALF_RANGE_A } from '../constants';
import { type Exposure, nameOf, type Raster, readDn } from '../exposure';

/** What is wrong with the detector throughout an observation. */
export interface Survey {
  /** Whether a row lies under a fiducial mark. */
  isDark(raster: Raster, row: number): boolean;
  /** Whether it lies under one or beside one, where a part of the light may be lost. */
  isShaded(raster: Raster, row: number): boolean;
}

const SAMPLE_EXPOSURES = 250;
const CORE_A = 0.4;
/**
 * A mark is two or three rows wide, so rows 3 away are clear of it; the longer reach finds wider shadows,
 * if they are deep. No row is expected to have more than `ceiling` times the dimmer side.
 */
const MARK_TESTS = [
  { reach: 3, ceiling: 1.33 },
  { reach: 7, ceiling: 0.8 },
];

export function columnsAt(raster: Raster, wavelengthsA: number[]): number[] {
  return wavelengthsA.map((wavelengthA) => Math.round((wavelengthA - raster.wavelengthsA[0]) / raster.stepA));
}

/** The headers' wavelengths of the pixels that all files have, within reach of a wavelength. */
export function sharedWavelengths(exposures: Exposure[], centreA: number, reachA: number): number[] {
  const rasters = [...new Set(exposures.map(({ raster }) => raster))];
  const has = (raster: Raster, wavelengthA: number): boolean =>
    Number.isFinite(raster.wavelengthsA[columnsAt(raster, [wavelengthA])[0]]);
  return rasters[0].wavelengthsA
    .filter((wavelengthA) => Math.abs(wavelengthA - centreA) <= reachA)
    .filter((wavelengthA) => rasters.every((raster) => has(raster, wavelengthA)));
}

/** Refuses an observation with so few usable pixels near Mg II k. */
export function checkPixelCount(count: number, exposures: Exposure[]): void {
  if (count >= FEWEST_PIXELS) return;
  throw new InputError(
    `${nameOf(exposures)} has values at ${counted(count, 'wavelength')} near Mg II k.`,
    `At least ${FEWEST_PIXELS} are needed. Choose another observation.`,
  );
}

/** The mean over the line's core of a running median of three, which cosmic rays hardly move. */
function coreLevel(dn: Float64Array, core: number[]): number {
  let [sum, count] = [0, 0];
  for (const i of core) {
    const middle = Math.max(Math.min(dn[i - 1], dn[i]), Math.min(Math.max(dn[i - 1], dn[i]), dn[i + 1]));
    if (Number.isNaN(middle)) continue;
    sum += middle;
    count++;
  }
  return sum / count;
}

/**
 * The least that a row should have, by the rows on either side. Off the limb the light falls exponentially,
 * so the dimmer side alone would hide a shallow mark; beside the limb, the two sides' mean would invent one.
 */
function expectedLevel(profile: number[], row: number, reach: number): number {
  const at = (reaches: number): number => profile[row + reaches * reach];
  const continued = [-1, 1].map((side) => at(side) * Math.max(1, at(side) / at(2 * side) || 1));
  return Math.min(Math.sqrt(at(-1) * at(1)), ...continued);
}

/** @param levels [exposure][row] */
function darkRows(levels: number[][]): number[] {
  const rows = range(levels[0].length);
  const profile = rows.map((row) => mean(levels.map((level) => level[row]).filter(Number.isFinite)));
  const isDark = (row: number, { reach, ceiling }: (typeof MARK_TESTS)[number]): boolean => {
    const [before, after] = [row - reach, row + reach];
    const sides = [profile.slice(Math.max(0, before), row), profile.slice(row + 1, after + 1)];
    const ceilings = sides.map((side) => ceiling * Math.max(...side));
    const expected = Math.min(expectedLevel(profile, row, reach), ...ceilings);
    if (!(profile[row] < 0.75 * expected)) return false;
    const dimmer = profile[before] < profile[after] ? before : after;
    const deficits = levels.map((level) => level[dimmer] - level[row]).filter(Number.isFinite);
    return expected - profile[row] > 4.5 * standardError(deficits);
  };
  return rows.filter((row) => MARK_TESTS.some((test) => isDark(row, test)));
}

/** Files of one observation are aligned on their fiducial marks. */
export function layoutOf(raster: Raster): string {
  return `${raster.observation} ${raster.rows}`;
}

/** Looks along the whole slit of a sample of exposures, for fiducial marks and for columns without values. */
export function survey(exposures: Exposure[], notes: string[]): Survey {
  const reachA = RASTER_HALF_RANGE_A - exposures[0].raster.stepA / 2;
  const shared = sharedWavelengths(exposures, REST_WAVELENGTH_A, reachA);
  const core = range(shared.length).filter((i) => Math.abs(shared[i] - REST_WAVELENGTH_A) < CORE_A);
  const present = new Float64Array(shared.length);
  const marks = new Map<string, Set<number>>();
  const layouts = groupBy(exposures, ({ raster }) => layoutOf(raster));
  for (const [layout, group] of layouts) {
    const levels = spreadEvenly(group, Math.max(20, Math.ceil(SAMPLE_EXPOSURES / layouts.size))).map(
      (exposure) => {
        const { raster } = exposure;
        return readDn(exposure, { first: 0, count: raster.rows }, columnsAt(raster, shared)).map((dn) => {
          for (let i = 0; i < dn.length; i++) if (!Number.isNaN(dn[i])) present[i]++;
          return coreLevel(dn, core) / exposure.durationS;
        });
      },
    );
    const dark = darkRows(levels);
    marks.set(layout, new Set(dark));
    if (dark.length > 0) {
      notes.push(`Avoided dark (fiducial) rows of the slit: ${listed(dark.map((row) => row + 1))}.`);
    }
  }
  const fullest = Math.max(0, ...present);
  const wavelengthsA = shared.filter((_, i) => present[i] > fullest / 2);
  checkPixelCount(wavelengthsA.length, exposures);
  if (wavelengthsA.length < shared.length) {
    notes.push(
      `Dropped ${counted(shared.length - wavelengthsA.length, 'wavelength')} with only fill values.`,
    );
  }
  const byFile = new Map(exposures.map(({ raster }) => [raster, marks.get(layoutOf(raster))]));
  const isDark: Survey['isDark'] = (raster, row) => byFile.get(raster)?.has(row) ?? false;
  return {
    isDark,
    isShaded: (raster, row) => isDark(raster, row - 1) || isDark(raster, row) || isDark(raster, row + 1),
  };
}

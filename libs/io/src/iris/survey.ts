import { FEWEST_PIXELS, HALF_RANGE_A, LINE_CENTRE_A } from '../constants';
import { InputError } from '../input-error';
import { groupBy, mean, range, spreadEvenly, standardError } from '../statistics';
import { counted, listed } from '../wording';
import { type Exposure, readDn } from './exposure';
import type { Raster } from './raster';
import { nameOf } from './sequence';

/** What is wrong with the detector throughout an observation. */
export interface Survey {
  /** Near the line, where every file has values. */
  wavelengthsA: number[];
  /** Whether a row lies under a fiducial mark, or beside one. */
  isShaded(raster: Raster, row: number): boolean;
}

const SAMPLE_EXPOSURES = 250;
const CORE_A = 0.4;
/** A mark is about two rows wide, so rows this far from one are clear of it. */
const MARK_REACH = 3;

export function columnsAt(raster: Raster, wavelengthsA: number[]): number[] {
  return wavelengthsA.map((wavelengthA) => Math.round((wavelengthA - raster.wavelengthsA[0]) / raster.stepA));
}

function sharedWavelengths(exposures: Exposure[]): number[] {
  const rasters = [...new Set(exposures.map(({ raster }) => raster))];
  const has = (raster: Raster, wavelengthA: number): boolean =>
    raster.wavelengthsA[columnsAt(raster, [wavelengthA])[0]] !== undefined;
  return rasters[0].wavelengthsA
    .filter((wavelengthA) => Math.abs(wavelengthA - LINE_CENTRE_A) <= HALF_RANGE_A)
    .filter((wavelengthA) => rasters.every((raster) => has(raster, wavelengthA)));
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

/** @param levels [exposure][row] */
function darkRows(levels: number[][]): number[] {
  const byRow = range(levels[0].length).map((row) => levels.map((level) => level[row]));
  const profile = byRow.map((values) => mean(values.filter(Number.isFinite)));
  return range(profile.length).filter((row) => {
    const [before, after] = [row - MARK_REACH, row + MARK_REACH];
    const sides = [profile.slice(Math.max(0, before), row), profile.slice(row + 1, after + 1)];
    const dimmerSide = Math.min(...sides.map((side) => Math.max(...side)));
    // Off the limb the light falls off exponentially, and the dimmer side alone would hide a shallow mark.
    const smooth = Math.abs(Math.log(profile[before] / profile[after])) < 1.5;
    const share = smooth ? Math.sqrt(profile[before] * profile[after]) : dimmerSide;
    if (!(profile[row] < 0.75 * share && profile[row] < dimmerSide)) return false;
    const deficits = levels
      .map((level) => (level[before] + level[after]) / 2 - level[row])
      .filter(Number.isFinite);
    return share - profile[row] > 4.5 * standardError(deficits);
  });
}

/** Files of one observation are aligned on their fiducial marks. */
function layoutOf(raster: Raster): string {
  return `${raster.startMs} ${raster.rows}`;
}

/** Looks along the whole slit of a sample of exposures, for fiducial marks and for columns without values. */
export function survey(exposures: Exposure[], notes: string[]): Survey {
  const shared = sharedWavelengths(exposures);
  const core = range(shared.length).filter((i) => Math.abs(shared[i] - LINE_CENTRE_A) < CORE_A);
  const present = new Float64Array(shared.length);
  const shaded = new Map<string, Set<number>>();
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
    shaded.set(layout, new Set(dark.flatMap((row) => [row - 1, row, row + 1])));
    if (dark.length > 0) {
      notes.push(`Avoided dark (fiducial) rows of the slit: ${listed(dark.map((row) => row + 1))}.`);
    }
  }
  const fullest = Math.max(0, ...present);
  const wavelengthsA = shared.filter((_, i) => present[i] > fullest / 2);
  if (wavelengthsA.length < FEWEST_PIXELS) {
    throw new InputError(
      `${nameOf(exposures)} has values at ${counted(wavelengthsA.length, 'wavelength')} near Mg II k.`,
      `At least ${FEWEST_PIXELS} are needed. Choose another observation.`,
    );
  }
  if (wavelengthsA.length < shared.length) {
    notes.push(
      `Dropped ${counted(shared.length - wavelengthsA.length, 'wavelength')} with only fill values.`,
    );
  }
  return { wavelengthsA, isShaded: (raster, row) => shaded.get(layoutOf(raster))?.has(row) ?? false };
}

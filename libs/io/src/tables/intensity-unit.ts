import type { NoiseLevel } from '@spicule/instrument';
import { InputError, quote } from '@spicule/messages';
import { INTENSITY_UNIT } from '@spicule/model';
import { extent, median, spreadEvenly } from '@spicule/numerics';
import type { TableOrigin } from '../text/text-table';
import { factorToOurUnit, OUR_UNIT_REMEDY as REMEDY } from './stated-unit';

/** Brighter than any flare. */
const BRIGHTEST = 1e9;
/** The detector saturates below this many DN; a line of spicules is ten times as bright in our unit. */
const FAINT = 2e4;
/** IRIS's read noise in our unit is above this even for long, binned exposures. In DN it is 1.2. */
export const LEAST_NOISE = 100;
/** The line is near 10⁻⁹ in W m⁻² sr⁻¹ Hz⁻¹ and 10⁻⁶ in cgs per Hz. */
const PER_HERTZ = 1e-4;

/**
 * What takes a table's intensities to our unit, if it names theirs. A unit that cannot be converted is refused.
 * @param ofColumn the unit that the intensities' column has
 */
export function statedUnitFactor(table: TableOrigin, ofColumn = ''): number | undefined {
  const units = [ofColumn, table.setting(/(?:intensity[ _])?units?|bunit/)?.value ?? ''];
  const foreign = units.find((unit) => Number.isNaN(factorToOurUnit(unit)));
  if (foreign) throw new InputError(`${table.name}: the intensities are in ${quote(foreign)}.`, REMEDY);
  const [first, second = first] = units.flatMap((unit) => factorToOurUnit(unit) ?? []);
  if (first === second) return first;
  throw new InputError(
    `${table.name} gives its intensities two units: ${units.map(quote).join(' and ')}.`,
    'Keep the one that is right.',
  );
}

/** Only noise makes values negative, so they show its size. Undefined for spectra without noise. */
function visibleNoise(profiles: Float64Array[]): number | undefined {
  const values = spreadEvenly(profiles, 2000).flatMap((profile) => Array.from(profile));
  const negative = values.filter((value) => value < 0);
  return negative.length > Math.max(5, values.length / 50) ? -1.4826 * median(negative) : undefined;
}

/** Why the intensities cannot be in our unit (`refusal`), or whether they may not be (`doubtful`). */
export function assessIntensities(
  profiles: Float64Array[],
  stated?: NoiseLevel,
): { peak: number; refusal?: string; doubtful?: boolean } {
  const [faintest, peak] = extent(profiles.map((profile) => extent(profile.map(Math.abs))[1]));
  if (peak > BRIGHTEST) return { peak, refusal: 'and look like SI units (W m⁻³ sr⁻¹) or fill values' };
  if (peak === 0 || peak > FAINT) return { peak };
  if (faintest > 0 && peak < PER_HERTZ) return { peak, refusal: 'and look like SI or cgs units per Hz' };
  const noise = visibleNoise(profiles);
  if (noise === undefined) return { peak, doubtful: peak < FAINT / 4 };
  if (noise < (stated?.floor ? stated.floor / 20 : LEAST_NOISE)) {
    return { peak, refusal: `with noise of about ${noise.toPrecision(2)}, and look like DN or SI units` };
  }
  return { peak, doubtful: noise < LEAST_NOISE };
}

export function checkIntensityUnit(
  profiles: Float64Array[],
  table: TableOrigin,
  { noise, isStated }: { noise?: NoiseLevel; isStated: boolean },
): void {
  const { peak, refusal, doubtful } = assessIntensities(profiles, noise);
  if (isStated && peak < 1e30) return;
  if (refusal) {
    throw new InputError(`${table.name}: the intensities reach ${peak.toPrecision(3)}, ${refusal}.`, REMEDY);
  }
  if (doubtful) {
    table.notes.push(
      `The intensities reach only ${peak.toPrecision(3)}. They are taken as ${INTENSITY_UNIT}: if they are DN or SI units, convert them first.`,
    );
  }
}

/** The disc near Mg II k lies between 10⁴ and 10⁷, so a table of it cannot be merely faint. */
export function checkDiscUnit(peak: number, table: TableOrigin): void {
  const factor = statedUnitFactor(table);
  if ((factor ?? 1) !== 1)
    throw new InputError(`${table.name}: the intensities are not per Å, or are scaled.`, REMEDY);
  if ((factor === 1 && peak > 0 && peak < 1e30) || (peak > FAINT && peak < BRIGHTEST)) return;
  throw new InputError(
    `${table.name}: the intensities reach ${peak.toPrecision(3)}, and look like DN, SI or relative units. The quiet Sun reaches about 10⁶.`,
    `Convert them to ${INTENSITY_UNIT}. If they are in that unit, add the line "# units: erg/s/cm2/sr/A".`,
  );
}

// The mean spectrum of the disc in a raster, in rings about the disc's centre.
import { type Line, LINES, nearestLine } from '@spicule/model';
import { locate, mean, nanMedian, quantiles, range, spreadEvenly } from '@spicule/numerics';
import { checkDate, intensityPerDn, SATURATED_DN, sensitivityAtH } from '../detector/calibration';
import { MeanSpectrum, readSound } from '../detector/frames';
import { survey } from '../detector/survey';
import { columnsWhere, type Exposure, type Raster, readDn } from '../exposure';
import { headerHeight } from '../limb/slit';
import { screen } from '../screening/screen';
import { without } from '../screening/without';
import { alignOnK } from '../wavelengths/align';
import { locateLine, PHOTOSPHERIC_LINES } from '../wavelengths/photospheric-lines';
import { USED_A } from '../wavelengths/wavelength-scale';

/** Nearer to the limb, the halo carries off over 1% of the light, and an error of the pointing shows in μ. */
export const LIMB_MARGIN_ARCSEC = 15;
/** Of one file. More would only see the same place again. */
const MOST_EXPOSURES = 100;
/** Of the usual light. Limb darkening across one scan takes less. */
const DIMMEST_SHARE = 0.6;

export interface Ring {
  /** The index of the nearest of the table's μ. */
  node: number;
  /** The mean of its rows. */
  mu: number;
  /** How many spectra were averaged. */
  rows: number;
  /** NaN where there was no value. */
  intensities: Float64Array;
}

export interface DiscSpectra {
  name: string;
  /** Vacuum, ascending and corrected. */
  wavelengthsA: number[];
  stepA: number;
  rings: Ring[];
  /** How far the header's wavelengths were too long, if the photosphere's lines show it. */
  shiftA?: number;
  /** Of the spectra, which were left out. */
  saturated: number;
}

const isOnDisc = (exposure: Exposure, row: number): boolean =>
  headerHeight(exposure, row) < -LIMB_MARGIN_ARCSEC;

/** `screen` looks only near the limb. Most pixels are of the wings, which are steady but for a sunspot. */
function withoutEclipses(exposures: Exposure[], columns: number[], notes: string[]): Exposure[] {
  const levels = exposures.map((exposure) => {
    const frame = readDn(exposure, { first: 0, count: exposure.raster.rows }, spreadEvenly(columns, 20));
    return (
      intensityPerDn(exposure) *
      nanMedian(frame.flatMap((dn, row) => (isOnDisc(exposure, row) ? [...dn] : [])))
    );
  });
  const [usual] = quantiles(levels.filter(Number.isFinite), [0.75]);
  return without(
    exposures,
    notes,
    'dimmed or dark, as in an eclipse by the Earth',
    (_, i) => !(levels[i] > DIMMEST_SHARE * usual),
  );
}

/** @param expectedA the shift that Mg II k has */
function shiftOf(wavelengthsA: number[], rings: Ring[], expectedA: number): number {
  const spectrum = wavelengthsA.map((_, i) =>
    mean(
      rings.map(({ intensities }) => intensities[i]),
      rings.map(({ rows }) => rows),
    ),
  );
  return nanMedian(
    PHOTOSPHERIC_LINES.map(
      ({ restA }) => (locateLine(wavelengthsA, spectrum, restA + expectedA) ?? NaN) - restA,
    ),
  );
}

const sensitivityAt = ({ name }: Line, { startMs }: Raster): number =>
  name === LINES[0].name ? 1 : sensitivityAtH(startMs);

/**
 * @param listed the usable exposures of one file
 * @param mus ascending
 */
export function measureDisc(listed: Exposure[], mus: number[], notes: string[]): DiscSpectra {
  checkDate(listed[0].raster);
  const { name, stepA, solarRadiusArcsec } = listed[0].raster;
  const reaching = listed.filter((exposure) =>
    range(exposure.raster.rows).some((row) => isOnDisc(exposure, row)),
  );
  if (reaching.length === 0) return { name, stepA, wavelengthsA: [], rings: [], saturated: 0 };
  const aligned = alignOnK(spreadEvenly(reaching, MOST_EXPOSURES), notes);
  const [{ raster }] = aligned.exposures;
  const columns = columnsWhere(
    raster,
    (wavelengthA) => Math.abs(wavelengthA - USED_A.centre) <= USED_A.reach,
  );
  const exposures = withoutEclipses(screen(aligned.exposures, notes).usable, columns, notes);
  const detector = survey(exposures, notes);
  const headerA = columns.map((column) => raster.wavelengthsA[column]);
  const sums = mus.map(() => ({ spectrum: new MeanSpectrum(columns.length), mus: [] as number[] }));
  let saturated = 0;
  for (const exposure of exposures) {
    readSound({ detector }, { exposure, rows: { first: 0, count: raster.rows } }, columns).forEach(
      (dn, row) => {
        if (!isOnDisc(exposure, row) || dn.every(Number.isNaN)) return;
        if (dn.some((value) => value >= SATURATED_DN)) return void saturated++;
        const mu = Math.sqrt(1 - (1 + headerHeight(exposure, row) / solarRadiusArcsec) ** 2);
        const { lower, upper, share } = locate(mus, mu);
        const ring = sums[share < 0.5 ? lower : upper];
        ring.spectrum.add(dn, intensityPerDn(exposure));
        ring.mus.push(mu);
      },
    );
  }
  const sensitivities = headerA.map((wavelengthA) => sensitivityAt(nearestLine(wavelengthA), raster));
  const rings = sums.flatMap(({ spectrum, mus: seen }, node) => {
    const intensities = spectrum
      .values()
      .map((value, i) => (2 * spectrum.counts[i] > seen.length ? value / sensitivities[i] : NaN));
    return seen.length > 0 ? { node, mu: mean(seen), rows: seen.length, intensities } : [];
  });
  const leftA = shiftOf(headerA, rings, aligned.leftA);
  const wavelengthsA = headerA.map((wavelengthA) => wavelengthA - (leftA || 0));
  return {
    name,
    stepA,
    wavelengthsA,
    rings,
    saturated,
    ...(Number.isFinite(leftA) && { shiftA: aligned.shiftA + leftA }),
  };
}

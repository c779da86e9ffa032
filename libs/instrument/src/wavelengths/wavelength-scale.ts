import {
  extent,
  groupBy,
  interpolate,
  mean,
  median,
  nanMedian,
  range,
  robustScatter,
  roundTo,
  standardDeviation,
} from '@spicule/numerics';
import { MeanSpectrum, readSound, sampleStretches } from '../detector/frames';
import { columnsAt, sharedWavelengths } from '../detector/survey';
import { type Exposure, startedMs } from '../exposure';
import type { Instrument, InstrumentView } from '../instrument';
import type { Scene } from '../limb/scene';
import { type Alignment, HEADER_ERROR_A, lineMisplaced } from './align';
import { lineReachA, locateLine, PHOTOSPHERIC_LINES, STANDARD_A } from './photospheric-lines';

/** One grid of true wavelengths for all exposures, each of which is moved onto it by whole pixels. */
export interface WavelengthScale {
  wavelengthsA: number[];
  /** An exposure's columns for some pixels of that grid. */
  columns(exposure: Exposure, pixels: number[]): number[];
  measured: Pick<Instrument, 'wavelengthZeroA' | 'residualDriftA'>;
  view?: InstrumentView['drift'];
}

/** A full readout goes on for 50 Å, and this much holds both lines and their far wings. */
export const USED_A = { centre: 2799.5, reach: 7.5 };
/** The lines are measured at these heights, where the Sun rotates as the spicules do. */
const DISC_ARCSEC: [number, number] = [-30, -2];
const SAMPLE_EXPOSURES = 120;
/** The lines' rest wavelengths, and the flows of the photosphere, are uncertain by about 0.3 km/s. */
const SYSTEMATIC_A = 0.003;
/** The lines of real scans agree within 5 mÅ. One that is further out has been mistaken, or is blended. */
const AGREEMENT_A = 0.01;
/** The drift is the running median of this many measurements on each side. */
const SMOOTHING = 3;

interface Shift {
  exposure: Exposure;
  shiftA: number;
}

interface DiscLines {
  names: string[];
  /** From their scatter. */
  errorA: number;
  shifts: Shift[];
}

/**
 * The shift of the standard line if the others agree with it, and else their median. All of them give the drift, where
 * most single exposures show them.
 * @param expectedA the shift that Mg II k has
 */
function measureShifts(scene: Scene, headerA: number[], expectedA: number): DiscLines {
  const reachA = lineReachA(scene.exposures[0].raster.stepA);
  const isNear = (wavelengthA: number, restA: number): boolean =>
    Math.abs(wavelengthA - restA - expectedA) <= reachA;
  const nearA = headerA.filter((wavelengthA) =>
    PHOTOSPHERIC_LINES.some(({ restA }) => isNear(wavelengthA, restA)),
  );
  const stretches = nearA.length > 0 ? sampleStretches(scene, DISC_ARCSEC, SAMPLE_EXPOSURES) : [];
  const all = new MeanSpectrum(nearA.length);
  const spectra = stretches.map((stretch) => {
    const spectrum = new MeanSpectrum(nearA.length);
    for (const dn of readSound(scene, stretch, columnsAt(stretch.exposure.raster, nearA))) spectrum.add(dn);
    all.add(spectrum.values());
    return spectrum.values();
  });
  const lines = PHOTOSPHERIC_LINES.map(({ name, restA }) => {
    const pixels = range(nearA.length).filter((i) => isNear(nearA[i], restA));
    const wavelengthsA = pixels.map((i) => nearA[i]);
    const shiftIn = (spectrum: Float64Array): number => {
      const values = pixels.map((i) => spectrum[i]);
      return (locateLine(wavelengthsA, values, restA + expectedA) ?? NaN) - restA;
    };
    const single = spectra.map(shiftIn);
    const isInMost = single.filter(Number.isFinite).length > single.length / 2;
    return {
      name: `${name} ${restA}`,
      restA,
      single,
      isInMost,
      meanA: isInMost ? nanMedian(single) : shiftIn(all.values()),
    };
  }).filter(({ meanA }) => Number.isFinite(meanA));
  const followed = lines.filter(({ isInMost }) => isInMost);
  const used = followed.length > 0 ? followed : lines;
  const commonA = median(used.map(({ meanA }) => meanA));
  const standard = used.find(
    ({ restA, meanA }) => restA === STANDARD_A && Math.abs(meanA - commonA) < AGREEMENT_A,
  );
  const centreA = standard?.meanA ?? commonA;
  const shifts = stretches.map(({ exposure }, i) => ({
    exposure,
    shiftA: centreA + nanMedian(followed.map(({ single, meanA }) => single[i] - meanA)),
  }));
  const once = used.length > 0 ? [{ exposure: scene.exposures[0], shiftA: centreA }] : [];
  return {
    names: used.map(({ name }) => name),
    errorA: robustScatter(used.map(({ meanA }) => meanA - centreA)) / Math.sqrt(used.length),
    shifts: followed.length > 0 ? shifts.filter(({ shiftA }) => Number.isFinite(shiftA)) : once,
  };
}

/** The same number on both sides, or a drift would bias the ends. */
function runningMedian(values: number[]): number[] {
  return values.map((_, i) => {
    const reach = Math.min(SMOOTHING, i, values.length - 1 - i);
    return median(values.slice(i - reach, i + reach + 1));
  });
}

function describe({ names }: DiscLines, zeroA: number, driftsA: number[], residualA: number): string {
  const inMilli = (angstroms: number): string => `${(1000 * Math.abs(angstroms)).toFixed(0)} mÅ`;
  const [least, greatest] = extent(driftsA);
  const zero = `By ${names.length > 1 ? `${names.length} lines of the photosphere` : `${names[0]} Å`}, the header's wavelengths are ${inMilli(zeroA)} too ${zeroA < 0 ? 'short' : 'long'}. Removed that offset.`;
  if (least === greatest) return `${zero} Their drift could not be measured.`;
  const moved =
    residualA < standardDeviation(driftsA)
      ? 'Moving the spectra by whole pixels leaves'
      : 'That was not corrected, and leaves';
  return `${zero} They drift over ${inMilli(greatest - least)}. ${moved} a scatter of ${inMilli(residualA)}.`;
}

/** Measures the zero of the wavelengths and its drift. Spectra are never interpolated, which would change the noise. */
export function measureWavelengthScale(
  scene: Scene,
  byK: Omit<Alignment, 'exposures'>,
  notes: string[],
): WavelengthScale {
  const { exposures } = scene;
  const { stepA, startMs } = exposures[0].raster;
  const headerA = sharedWavelengths(exposures, USED_A.centre, USED_A.reach);
  const columnsOn = (gridA: number[], { raster }: Exposure, pixels: number[]): number[] =>
    columnsAt(
      raster,
      pixels.map((pixel) => gridA[pixel]),
    );
  const lines = measureShifts(scene, headerA, byK.leftA);
  const { shifts } = lines;
  if (shifts.length === 0) {
    const errorA = byK.shiftA + byK.leftA;
    if (Math.abs(errorA) > HEADER_ERROR_A.usual) throw lineMisplaced(exposures, errorA);
    notes.push(
      "Kept the header's wavelengths: no line of the photosphere is seen on the disc, to check them by.",
    );
    return { wavelengthsA: headerA, columns: (...args) => columnsOn(headerA, ...args), measured: {} };
  }
  const timesMs = shifts.map(({ exposure }) => startedMs(exposure));
  const measuredA = shifts.map(({ shiftA }) => shiftA);
  const tracks = new Map(
    [...groupBy(shifts, ({ exposure }) => exposure.raster.observation)].map(([observation, series]) => [
      observation,
      {
        atMs: series.map(({ exposure }) => startedMs(exposure)),
        smoothA: runningMedian(series.map(({ shiftA }) => shiftA)),
      },
    ]),
  );
  const driftAt = (exposure: Exposure): number => {
    const { atMs, smoothA } = tracks.get(exposure.raster.observation) ?? [...tracks.values()][0];
    return interpolate(atMs, smoothA, startedMs(exposure));
  };
  const driftsA = exposures.map(driftAt);
  const zeroA = mean(driftsA);
  // Steps of a whole pixel would gain little on a smaller drift, which is far below the spicules' speeds.
  const isLarge = standardDeviation(driftsA) > stepA;
  const moveOf = (exposure: Exposure): number =>
    isLarge ? Math.round((driftAt(exposure) - zeroA) / stepA) : 0;
  const moves = exposures.map(moveOf);
  const leftA = driftsA.map((driftA, i) => driftA - moves[i] * stepA);
  const [offsetA, residualA] = [mean(leftA), standardDeviation(leftA)];
  const [leastMove, greatestMove] = extent(moves);
  const gridA = headerA.slice(-leastMove, headerA.length - greatestMove);
  const scatterA = robustScatter(shifts.map(({ exposure, shiftA }) => shiftA - driftAt(exposure)));
  // The exposures that show the disc may be few, as in a scan along the limb.
  const sd = Math.hypot(
    SYSTEMATIC_A,
    lines.errorA,
    shifts.length > 1 ? scatterA / Math.sqrt(shifts.length) : stepA / 4,
  );
  notes.push(describe(lines, byK.shiftA + zeroA, driftsA, residualA));
  return {
    wavelengthsA: gridA.map((wavelengthA) => wavelengthA - offsetA),
    columns: (exposure, pixels) => {
      const move = moveOf(exposure);
      return columnsOn(gridA, exposure, pixels).map((column) => column + move);
    },
    measured: {
      wavelengthZeroA: { value: roundTo(byK.shiftA + zeroA, 4), sd: roundTo(sd, 4) },
      residualDriftA: roundTo(residualA, 4),
    },
    view: {
      timesS: timesMs.map((timeMs) => roundTo((timeMs - startMs) / 1000, 1)),
      measuredA: measuredA.map((shiftA) => roundTo(byK.shiftA + shiftA, 4)),
      correctedA: shifts.map(({ exposure }) => roundTo(byK.shiftA + offsetA + moveOf(exposure) * stepA, 4)),
    },
  };
}

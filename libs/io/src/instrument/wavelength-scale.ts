import {
  extent,
  interpolate,
  mean,
  median,
  robustScatter,
  roundTo,
  standardDeviation,
} from '@spicule/numerics';
import { type Exposure, startedMs } from '../iris/exposure';
import type { Scene } from '../iris/rows';
import { columnsAt, sharedWavelengths } from '../iris/survey';
import { MeanSpectrum, readSound, sampleStretches } from './frames';
import type { Instrument, InstrumentView } from './instrument';
import { locateNickel, NICKEL_A, nickelReachA } from './nickel';

/** One grid of true wavelengths for all exposures, each of which is moved onto it by whole pixels. */
export interface WavelengthScale {
  wavelengthsA: number[];
  /** An exposure's columns for some pixels of that grid. */
  columns(exposure: Exposure, pixels: number[]): number[];
  measured: Pick<Instrument, 'wavelengthZeroA' | 'residualDriftA'>;
  view?: InstrumentView['drift'];
}

/** A full readout goes on for 50 Å, and this much around Ni I holds both lines and their far wings. */
const USED_REACH_A = 7.5;
/** Ni I is measured at these heights, where the Sun rotates as the spicules do. */
const DISC_ARCSEC: [number, number] = [-30, -2];
const SAMPLE_EXPOSURES = 200;
/** The line's own wavelength, and the flows of the photosphere, are uncertain by about 0.3 km/s. */
const SYSTEMATIC_A = 0.003;
/** The drift is the running median of this many measurements on each side. */
const SMOOTHING = 3;

interface Shift {
  exposure: Exposure;
  shiftA: number;
}

/** Single exposures where most show the line, and otherwise the mean of all. */
function measureShifts(scene: Scene, headerA: number[]): Shift[] {
  const reachA = nickelReachA(scene.exposures[0].raster.stepA);
  const nearA = headerA.filter((wavelengthA) => Math.abs(wavelengthA - NICKEL_A) <= reachA);
  if (nearA.length === 0) return [];
  const stretches = sampleStretches(scene, DISC_ARCSEC, SAMPLE_EXPOSURES);
  const shiftOf = (exposure: Exposure, spectrum: MeanSpectrum): Shift[] => {
    const foundA = locateNickel(nearA, spectrum.values());
    return foundA === undefined ? [] : [{ exposure, shiftA: foundA - NICKEL_A }];
  };
  const all = new MeanSpectrum(nearA.length);
  const shifts = stretches.flatMap((stretch) => {
    const own = new MeanSpectrum(nearA.length);
    for (const dn of readSound(scene, stretch, columnsAt(stretch.exposure.raster, nearA))) own.add(dn);
    all.add(own.values());
    return shiftOf(stretch.exposure, own);
  });
  return shifts.length > stretches.length / 2 ? shifts : shiftOf(scene.exposures[0], all);
}

/** The same number on both sides, or a drift would bias the ends. */
function runningMedian(values: number[]): number[] {
  return values.map((_, i) => {
    const reach = Math.min(SMOOTHING, i, values.length - 1 - i);
    return median(values.slice(i - reach, i + reach + 1));
  });
}

function describe(zeroA: number, driftsA: number[], residualA: number): string {
  const inMilli = (angstroms: number): string => `${(1000 * Math.abs(angstroms)).toFixed(0)} mÅ`;
  const [least, greatest] = extent(driftsA);
  const zero = `By Ni I ${NICKEL_A} Å, the header's wavelengths are ${inMilli(zeroA)} too ${zeroA < 0 ? 'short' : 'long'}. Removed that offset.`;
  if (least === greatest) return `${zero} Their drift could not be measured.`;
  const moved =
    residualA < standardDeviation(driftsA)
      ? 'Moving the spectra by whole pixels leaves'
      : 'That was not corrected, and leaves';
  return `${zero} They drift over ${inMilli(greatest - least)}. ${moved} a scatter of ${inMilli(residualA)}.`;
}

/** Measures the zero of the wavelengths and its drift. Spectra are never interpolated, which would change the noise. */
export function measureWavelengthScale(scene: Scene, notes: string[]): WavelengthScale {
  const { exposures } = scene;
  const { stepA, startMs } = exposures[0].raster;
  const headerA = sharedWavelengths(exposures, NICKEL_A, USED_REACH_A);
  const columnsOn = (gridA: number[], { raster }: Exposure, pixels: number[]): number[] =>
    columnsAt(
      raster,
      pixels.map((pixel) => gridA[pixel]),
    );
  const shifts = measureShifts(scene, headerA);
  if (shifts.length === 0) {
    notes.push(
      `Kept the header's wavelengths: Ni I ${NICKEL_A} Å is not seen on the disc, to check them by.`,
    );
    return { wavelengthsA: headerA, columns: (...args) => columnsOn(headerA, ...args), measured: {} };
  }
  const timesMs = shifts.map(({ exposure }) => startedMs(exposure));
  const measuredA = shifts.map(({ shiftA }) => shiftA);
  const smoothA = runningMedian(measuredA);
  const driftAt = (exposure: Exposure): number => interpolate(timesMs, smoothA, startedMs(exposure));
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
  const scatterA = robustScatter(measuredA.map((shiftA, i) => shiftA - smoothA[i]));
  // The exposures that show the disc may be few, as in a scan along the limb.
  const sd = Math.hypot(SYSTEMATIC_A, shifts.length > 1 ? scatterA / Math.sqrt(shifts.length) : stepA / 4);
  notes.push(describe(zeroA, driftsA, residualA));
  return {
    wavelengthsA: gridA.map((wavelengthA) => wavelengthA - offsetA),
    columns: (exposure, pixels) => {
      const move = moveOf(exposure);
      return columnsOn(gridA, exposure, pixels).map((column) => column + move);
    },
    measured: {
      wavelengthZeroA: { value: roundTo(zeroA, 4), sd: roundTo(sd, 4) },
      residualDriftA: roundTo(residualA, 4),
    },
    view: {
      timesS: timesMs.map((timeMs) => roundTo((timeMs - startMs) / 1000, 1)),
      measuredA: measuredA.map((shiftA) => roundTo(shiftA, 4)),
      correctedA: shifts.map(({ exposure }) => roundTo(offsetA + moveOf(exposure) * stepA, 4)),
    },
  };
}

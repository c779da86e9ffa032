import {
  FEWEST_PIXELS,
  HALF_RANGE_A,
  heightInMm,
  linePixels,
  type NoiseLevel,
  type Observation,
  type ReadResult,
} from '@spicule/instrument';
import { counted, InputError } from '@spicule/messages';
import { INTENSITY_UNIT } from '@spicule/model';
import { range, roundTo } from '@spicule/numerics';
import type { ReadOptions } from '../read-options';
import { type TableOrigin, TextTable } from '../text/text-table';
import { chooseSeries, type Row } from './choose-series';
import { readCircumstances } from './circumstance-comments';
import { lowestMeasurement } from './fill-values';
import { readInstrumentComments } from './instrument-comments';
import { withOptions } from './instrument-options';
import { checkIntensityUnit, statedUnitFactor } from './intensity-unit';
import { checkLinePlace } from './line-place';
import { checkCommentsKept } from './lost-comments';
import { findTransposed, numberSetting, readSpectra, statedNoise } from './spectra-header';
import { withoutCopies, withoutFill, withoutGaps } from './unusable-rows';
import { impliedBinning, toVacuumA } from './wavelength-scale';

/** A table's spectra, before they are checked. */
interface RawSpectra {
  /** Ascending, in the table's own unit. */
  wavelengths: number[];
  rows: Row[];
  noise?: NoiseLevel;
  /** Whether the table named the unit of its intensities. They are in ours now. */
  statesUnit?: boolean;
}

function readRows(table: TextTable): RawSpectra {
  const { wavelengths, rows, unit, heightUnit, timed, placed } = readSpectra(table);
  if (heightUnit === 'arcsec') table.notes.push('Converted the heights at 0.717 Mm per arcsec.');
  const factor = statedUnitFactor(table, unit);
  if ((factor ?? 1) !== 1)
    table.notes.push(`Multiplied the intensities by ${factor}, to have them in ${INTENSITY_UNIT}.`);
  return {
    wavelengths,
    rows: rows.map(({ line, values }) => ({
      line,
      heightMm: heightInMm({ value: values[0], unit: heightUnit }),
      timeS: timed ? values[1] : NaN,
      positionArcsec: placed ? values[2] : NaN,
      profile: factor ? values.subarray(3).map((value) => value * factor) : values.subarray(3),
    })),
    noise: statedNoise(table),
    statesUnit: factor !== undefined,
  };
}

/** The columns within reach of the centres of the lines asked for. */
function pixelsNearLines(
  wavelengthsA: number[],
  table: TableOrigin,
  { lines = 'available' }: ReadOptions,
): number[] {
  const [k, h = []] = linePixels(wavelengthsA, { halfRangeA: HALF_RANGE_A, lines, name: table.name });
  const near = [...k, ...h];
  if (k.length < FEWEST_PIXELS || new Set(near.map((i) => wavelengthsA[i])).size < near.length) {
    throw new InputError(
      `${table.name} has ${counted(k.length, 'wavelength')} within ${HALF_RANGE_A} Å of Mg II k.`,
      `It needs at least ${FEWEST_PIXELS}, and they must be 0.0001 Å or more apart.`,
    );
  }
  if (near.length < wavelengthsA.length) {
    const centres = h.length > 0 ? 'the centres of k and h' : 'the line centre';
    table.notes.push(`Kept the ${near.length} wavelengths within ${HALF_RANGE_A} Å of ${centres}.`);
  }
  return near;
}

function readBinning(wavelengthsA: number[], table: TableOrigin): number {
  const stated = numberSetting(table, /spectral[ _]binning/);
  const binning = stated ?? impliedBinning(wavelengthsA);
  if (!Number.isInteger(binning) || binning < 1 || binning > 16) {
    throw new InputError(
      `${table.name}: spectral_binning is ${binning}.`,
      'Give a whole number from 1 to 16.',
    );
  }
  if (stated === undefined && binning > 1) {
    table.notes.push(`From the wavelength step, took each pixel to sum ${binning} detector pixels.`);
  }
  return binning;
}

function toObservation(
  { wavelengths, rows: wide, noise, statesUnit = false }: RawSpectra,
  table: TableOrigin,
  options: ReadOptions,
): ReadResult {
  const spectra = wide.map(({ profile }) => profile);
  const lowest = lowestMeasurement(spectra, noise);
  const scale = {
    values: wavelengths,
    spectra: spectra.map((profile) => profile.map((value) => (value < lowest ? NaN : value))),
    medium: options.isStored ? 'vacuum' : options.wavelengths,
  };
  const comments = readInstrumentComments(table);
  const statedA = toVacuumA(scale, table).map((wavelengthA) => roundTo(wavelengthA, 4));
  const allA = comments ? statedA.map(comments.unroundedA) : statedA;
  if (!options.isStored) checkLinePlace(allA, scale.spectra, table);
  const near = pixelsNearLines(allA, table, options);
  const cut = wide.map((row) => ({
    ...row,
    heightMm: comments?.unroundedMm(row.heightMm) ?? row.heightMm,
    profile: Float64Array.from(near, (i) => row.profile[i]),
  }));
  const complete = withoutGaps(cut, table);
  const rows = options.isStored ? complete : withoutFill(withoutCopies(complete, table), table, noise);
  const profiles = rows.map(({ profile }) => profile);
  checkIntensityUnit(profiles, table, { noise, isStated: statesUnit });
  const wavelengthsA = near.map((i) => allA[i]);
  const spectralBinning = readBinning(wavelengthsA, table);
  const series = chooseSeries(rows, table, options, comments);
  if (!comments && !options.isStored) checkCommentsKept(series, table);
  const stated = comments?.instrument(
    series.map(({ heightMm }) => heightMm),
    wavelengthsA,
  );
  const instrument = withOptions(stated, options, table.notes);
  const circumstances = readCircumstances(table);
  return {
    observation: {
      wavelengthsA,
      spectralBinning,
      series,
      ...(noise && { noise }),
      ...(instrument && { instrument }),
      ...(circumstances && { circumstances }),
    },
    notes: table.notes,
  };
}

export function parseSpectraTable(text: string, name: string, options: ReadOptions = {}): ReadResult {
  const table = new TextTable(text, name, findTransposed);
  return toObservation(readRows(table), table, options);
}

/** Gives spectra in memory the checks that a table gets. Their wavelengths are in vacuum. */
export function checkSpectra(
  { wavelengthsA, series, noise }: Pick<Observation, 'wavelengthsA' | 'series' | 'noise'>,
  name: string,
  options: ReadOptions = {},
): ReadResult {
  const timed = series.every(({ timesS }) => timesS);
  const placed = series.every(({ positionsArcsec }) => positionsArcsec);
  const order = range(wavelengthsA.length).sort((a, b) => wavelengthsA[a] - wavelengthsA[b]);
  const rows = series
    .flatMap(({ heightMm, profiles, timesS = [], positionsArcsec = [] }) =>
      profiles.map((profile, i) => ({
        heightMm,
        timeS: timed ? timesS[i] : NaN,
        positionArcsec: placed ? positionsArcsec[i] : NaN,
        profile: Float64Array.from(order, (pixel) => profile[pixel]),
      })),
    )
    .map((row, i) => ({ ...row, line: i + 1 }));
  const origin: TableOrigin = {
    name,
    notes: [],
    remarks: [],
    axes: ['profile', 'pixel'],
    setting: () => undefined,
  };
  const wavelengths = order.map((pixel) => wavelengthsA[pixel]);
  return toObservation({ wavelengths, rows, noise }, origin, { ...options, wavelengths: 'vacuum' });
}

// From a raster's frames to calibrated, corrected profiles.
import { extent, roundTo } from '@spicule/numerics';
import { circumstancesOf } from './circumstances';
import { RASTER_HALF_RANGE_A } from './constants';
import { checkDate, spectralBinning } from './detector/calibration';
import { findSpots } from './detector/spots';
import { checkPixelCount, survey } from './detector/survey';
import { type Exposure, nameOf, startedMs } from './exposure';
import { DEFAULT_HEIGHTS, type Height, mmPerArcsec } from './heights';
import type { Instrument } from './instrument';
import { placeLimb } from './limb/limb';
import { type Scene, toArcsec } from './limb/scene';
import { linePixels } from './line-pixels';
import { measureInstrument, type Measurements, usableWavelengths } from './measure';
import type { ExtractOptions, ReadResult } from './options';
import { chooseBeside } from './profiles/beside';
import { correct, viewInstrument } from './profiles/correct';
import { calibrationNotes, cleaningNotes, tookNote } from './profiles/notes';
import { readProfiles } from './profiles/profiles';
import { pickRows, type RowPick } from './profiles/rows';
import { checkSeries, type RowSeries, rowSeries, toSeries, viewSlit } from './profiles/series';
import { belowFading, heightsIn, pickOwnRows } from './profiles/whole-slit';
import { leaveOutEvents } from './screening/leave-out';
import { screen } from './screening/screen';
import { withinMinutes } from './screening/time-range';
import { alignOnK } from './wavelengths/align';

const DEFAULT_PROFILES = 250;

interface Wanted {
  heights: Height[];
  /** [height][exposure][place] */
  picks: RowPick[][][];
  /** [line][pixel], on the wavelength scale's grid. */
  pixels: number[][];
}

function takeProfiles(
  scene: Scene,
  { heights, picks, pixels }: Wanted,
  { scale, sun }: Measurements,
  options: ExtractOptions,
  notes: string[],
): RowSeries[] {
  const { exposures } = scene;
  const columns = (exposure: Exposure): number[][] => pixels.map((ofLine) => scale.columns(exposure, ofLine));
  const topMm = extent(sun.heightsArcsec)[1] * mmPerArcsec(exposures[0].raster.distanceM);
  const byHeight = picks.map((ofHeight) => ofHeight.flat());
  const beside = options.rows ? chooseBeside(scene, byHeight, topMm, notes) : heights.map(() => []);
  const count = options.profiles ?? DEFAULT_PROFILES;
  const { profiles, faults } = readProfiles(scene, { picks, beside, columns, count });
  const atHeights = profiles.map(([ofHeight]) => ofHeight);
  checkSeries(atHeights, heights, nameOf(exposures), faults);
  notes.push(
    ...cleaningNotes(profiles.flat(2), faults),
    ...calibrationNotes(atHeights.flat()),
    tookNote(atHeights, exposures),
  );
  return rowSeries(profiles);
}

/**
 * Measures the instrument, and takes the profiles at the heights asked for.
 * @param listed those that their headers call usable, in time order
 * @param notes what has been noted so far
 */
export function extractObservation(
  listed: Exposure[],
  options: ExtractOptions,
  notes: string[] = [],
): ReadResult {
  const { minutes, lines = 'k', keepAll, onProgress } = options;
  for (const { raster } of listed) checkDate(raster);
  const { exposures: aligned, ...byK } = alignOnK(
    minutes ? withinMinutes(listed, minutes, notes) : listed,
    notes,
  );
  const { usable, manyTracks } = screen(aligned, notes);
  if (manyTracks)
    notes.push(
      'Particle tracks are frequent throughout. Faint ones cannot be mended, and brighten the top heights.',
    );
  const [{ raster }, name] = [usable[0], nameOf(usable)];
  const fiducials = survey(usable, notes);
  onProgress?.(0.2);
  const limbFit = placeLimb(usable, fiducials, options, notes);
  const { limb, edgeMm } = limbFit;
  onProgress?.(0.4);

  const whole: Scene = { exposures: usable, detector: fiducials, limb };
  const choice = options.heights ?? DEFAULT_HEIGHTS;
  const isList = Array.isArray(choice);
  // A range has the rows beside each height already.
  const reading = { ...options, rows: isList && options.rows };
  const asked = { heights: isList ? choice : heightsIn(whole, choice), firstMs: startedMs(listed[0]) };
  const { kept, calm, heights: clear, usual, view } = leaveOutEvents(whole, asked, reading, notes);
  const wanted = isList || choice.to ? clear : belowFading(clear, usual, notes);
  const topArcsec = Math.max(...wanted.map((height) => toArcsec(height, usable[0])));
  const spots = keepAll ? undefined : findSpots({ ...whole, exposures: calm }, topArcsec, notes);
  const scene: Scene = { exposures: kept, detector: spots?.detector ?? fiducials, limb };
  const { heights, picks } = isList
    ? { heights: wanted, picks: wanted.map((height) => pickRows(scene, height)) }
    : pickOwnRows(scene, wanted);
  onProgress?.(0.6);
  const measured = measureInstrument(scene, { calm, edgeMm, topArcsec, byK }, options, notes);
  onProgress?.(0.8);

  const halfRangeA = RASTER_HALF_RANGE_A - raster.stepA / 2;
  const pixels = linePixels(usableWavelengths(measured), { halfRangeA, lines, name });
  checkPixelCount(pixels[0].length, kept);
  const rows = takeProfiles(scene, { heights, picks, pixels }, measured, reading, notes);
  const profiles = rows.map((row) => row.profiles);
  const { intensities, noise, instrument } = correct(profiles, pixels.flat(), measured, limbFit);
  const series = toSeries(rows, intensities, raster.startMs);
  const { exposure: middle, row } = profiles[0][profiles[0].length >> 1];
  const doubts: NonNullable<Instrument['doubts']> = [];
  if (manyTracks) doubts.push('particle-tracks');
  if (measured.hasPsf && measured.light.lacks === 'disc') doubts.push('no-disc');
  const spotsMm = spots?.heightsMm.map((heightMm) => roundTo(heightMm, 2)) ?? [];
  const observation = {
    wavelengthsA: pixels.flat().map((pixel) => roundTo(measured.scale.wavelengthsA[pixel], 4)),
    spectralBinning: spectralBinning(raster),
    series,
    noise,
    instrument: { ...instrument, ...(doubts.length > 0 && { doubts }) },
    circumstances: circumstancesOf(kept, { exposure: middle, row }),
    slit: viewSlit(
      middle,
      measured.scale.columns(middle, pixels[0]),
      series[series.length - 1].heightMm,
      scene,
    ),
    instrumentView: { ...viewInstrument(measured, edgeMm, raster), heightTime: { ...view, spotsMm } },
  };
  return { observation, notes };
}

// In the South Atlantic Anomaly and the auroral zones, most particle tracks are too faint to be mended one by
// one, and together they outshine the highest spicules.
import { clamp, extent, range, sum } from '@spicule/numerics';
import { spoiltEpisodes, type Verdict } from './episodes';
import type { Reading } from './readings';

/** Tracks that are found, per pixel. Particles touch about five times as many pixels. */
const RATE = { harmless: 4e-4, doubtful: 7e-4, stormy: 2e-3 };
const FEWEST_TRACKS = 12;

function rateOf(readings: Reading[]): number {
  return sum(readings.map(({ tracks }) => tracks)) / sum(readings.map(({ pixels }) => pixels));
}

/** In the calmest tenth of the observation. */
function calmRate(readings: Reading[]): number {
  const length = Math.max(3, Math.ceil(readings.length / 10));
  const starts = range(Math.ceil(readings.length / length)).map((i) =>
    Math.max(0, Math.min(i * length, readings.length - length)),
  );
  return extent(starts.map((start) => rateOf(readings.slice(start, start + length))))[0];
}

/** Those with far more tracks than the calmest exposures have, or with too many by any standard. */
export function inStorm(readings: Reading[]): Reading[] {
  const calm = calmRate(readings);
  const verdicts = readings.map(({ tracks, pixels }): Verdict => {
    const expected = calm * pixels;
    const limit = clamp(3 * expected + 5 * Math.sqrt(expected), RATE.harmless * pixels, RATE.stormy * pixels);
    if (tracks > Math.max(limit, FEWEST_TRACKS)) return 'spoilt';
    return tracks > Math.max(0.7 * limit, FEWEST_TRACKS / 3) ? 'suspect' : 'clear';
  });
  return spoiltEpisodes(readings, verdicts);
}

/** Whether the exposures that are kept have enough tracks to matter. */
export function hasManyTracks(readings: Reading[]): boolean {
  return sum(readings.map(({ tracks }) => tracks)) >= FEWEST_TRACKS && rateOf(readings) > RATE.doubtful;
}

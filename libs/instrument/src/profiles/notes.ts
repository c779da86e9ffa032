// What the user is told about the profiles that were taken.
import { counted } from '@spicule/messages';
import { extent, groupBy } from '@spicule/numerics';
import { effectiveAreaCm2, LAST_DECAY_MS, unknownDecay } from '../detector/calibration';
import type { Exposure } from '../exposure';
import type { Profile } from './profiles';

export function cleaningNotes(profiles: Profile[], faults: string[]): string[] {
  const notes = [...groupBy(faults, (fault) => fault)].map(
    ([fault, all]) => `Dropped ${counted(all.length, 'profile')} for ${fault}.`,
  );
  const total = (key: 'spikes' | 'filled'): number =>
    profiles.reduce((sum, profile) => sum + profile[key], 0);
  if (total('spikes') > 0) notes.push(`Mended ${counted(total('spikes'), 'pixel')} hit by cosmic rays.`);
  if (total('filled') > 0) notes.push(`Mended ${counted(total('filled'), 'pixel')} with a fill value.`);
  return notes;
}

export function calibrationNotes(profiles: Profile[]): string[] {
  const { startMs } = profiles[0].exposure.raster;
  const day = new Date(startMs).toISOString().slice(0, 10);
  const caveat =
    startMs > LAST_DECAY_MS
      ? `. The response has followed no decay since ${new Date(LAST_DECAY_MS).toISOString().slice(0, 7)}, so a fit allows for a further error of ${(100 * unknownDecay(startMs)).toFixed(0)}%`
      : '';
  const notes = [
    `Calibrated with an effective area of ${effectiveAreaCm2(startMs).toFixed(4)} cm² for ${day}${caveat}.`,
  ];
  const [shortestS, longestS] = extent(profiles.map(({ exposure }) => exposure.durationS));
  if (longestS > 1.05 * shortestS) {
    notes.push(
      `Exposure times vary from ${shortestS.toFixed(2)} to ${longestS.toFixed(2)} s. Each profile is calibrated with its own, and gain and floor are averages.`,
    );
  }
  return notes;
}

export function tookNote(series: Profile[][], exposures: Exposure[]): string {
  const counts = [...new Set(extent(series.map(({ length }) => length)))].join(' to ');
  const isAlongLimb = series.some(
    (profiles) => new Set(profiles.map(({ exposure }) => exposure)).size < profiles.length,
  );
  return `Took ${counts} profiles at each height, from ${counted(exposures.length, 'usable exposure')}.${isAlongLimb ? ' The slit runs along the limb, so each exposure gave every independent place that has the height.' : ''}`;
}

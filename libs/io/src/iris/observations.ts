import { type Exposure, type Raster, startedMs } from '@spicule/instrument';
import { counted, InputError, setting } from '@spicule/messages';
import { groupBy } from '@spicule/numerics';

const MOST_LISTED = 8;

/** One population, one limb and one noise level are fitted to all profiles, so mixing must be meant. */
export function checkOneObservation(rasters: Raster[], notes: string[], pool = false): void {
  const observations = [...groupBy(rasters, ({ observation }) => observation)];
  if (observations.length === 1) return;
  if (pool) {
    notes.push(
      `Pooled ${observations.length} observations, as asked. Each has the calibration of its own date.`,
    );
    return;
  }
  const lines = observations.slice(0, MOST_LISTED).map(([observation, [first, ...others]]) => {
    const more = others.length > 0 ? ` and ${counted(others.length, 'other file')}` : '';
    return `\n  ${observation}: ${first.name}${more}`;
  });
  throw new InputError(
    `The input holds ${observations.length} different observations:${lines.join('')}${observations.length > MOST_LISTED ? '\n  …' : ''}`,
    `Name the files of one, or fit each by itself with spicule survey. If they show the same spicule population, add ${setting('pool')} to take them as one.`,
  );
}

/** One spectrograph takes one exposure at a time. So files that overlap in time are series of their own. */
export function separateOverlaps(exposures: Exposure[], notes: string[]): void {
  const endsMs = new Map<string, number[]>();
  for (const [raster, ofFile] of groupBy(exposures, (exposure) => exposure.raster)) {
    const ends = endsMs.get(raster.observation) ?? [];
    endsMs.set(raster.observation, ends);
    const free = ends.findIndex((endMs) => endMs < startedMs(ofFile[0]));
    const series = free < 0 ? ends.length : free;
    ends[series] = startedMs(ofFile[ofFile.length - 1]);
    if (series > 0) raster.observation += `, series ${series + 1}`;
  }
  if ([...endsMs.values()].some(({ length }) => length > 1))
    notes.push(
      'Some files overlap in time, but hold different data. All were taken, each with its own limb.',
    );
}

import { counted, InputError, setting } from '@spicule/messages';
import { type Exposure, startedMs } from '../exposure';
import type { MinuteRange } from '../options';

/** The exposures that began within one of the ranges. Each range must hold some. */
export function withinMinutes(exposures: Exposure[], ranges: MinuteRange[], notes: string[]): Exposure[] {
  const minuteOf = (exposure: Exposure): number => (startedMs(exposure) - startedMs(exposures[0])) / 60_000;
  const isWithin = (exposure: Exposure, [from, to]: MinuteRange): boolean =>
    minuteOf(exposure) >= from && minuteOf(exposure) < to;
  const worded = ([from, to]: MinuteRange): string => `from minute ${from} to ${to}`;
  const empty = ranges.find((minutes) => !exposures.some((exposure) => isWithin(exposure, minutes)));
  if (empty) {
    const last = minuteOf(exposures[exposures.length - 1]).toFixed(1);
    throw new InputError(
      `${exposures[0].raster.name} has no exposure ${worded(empty)}. Its last is at minute ${last}.`,
      `Choose another range with ${setting('minutes')}.`,
    );
  }
  const kept = exposures.filter((exposure) => ranges.some((minutes) => isWithin(exposure, minutes)));
  notes.push(`Kept the ${counted(kept.length, 'exposure')} ${ranges.map(worded).join(' and ')}.`);
  return kept;
}

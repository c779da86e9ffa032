import { counted, InputError } from '@spicule/messages';
import { type Exposure, nameOf } from '../exposure';

/** Drops the exposures that have a fault, and says so. Refuses an observation that has no others. */
export function without<Kind extends Exposure>(
  exposures: Kind[],
  notes: string[],
  reason: string,
  isBad: (exposure: Kind, i: number) => boolean,
): Kind[] {
  const kept = exposures.filter((exposure, i) => !isBad(exposure, i));
  if (kept.length === 0) {
    throw new InputError(
      `${nameOf(exposures)} has no usable exposure: ${reason}.`,
      'Choose another observation.',
    );
  }
  if (kept.length < exposures.length) {
    notes.push(`Dropped ${counted(exposures.length - kept.length, 'exposure')}: ${reason}.`);
  }
  return kept;
}

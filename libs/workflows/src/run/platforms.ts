import { setting } from '@spicule/messages';
import { describePlatform, type Platform } from '@spicule/runs';
import type { Monitor } from '../monitor';

/** Says what answered, and what follows from it for repeating the work. */
export function describePlatforms(platforms: Platform[], here: Platform, monitor: Monitor): void {
  const names = [...new Set(platforms.map(describePlatform))];
  monitor.inform(`Simulated by ${names.join('; ')}.`);
  if (names.every((name) => name === describePlatform(here))) return;
  const consequence = platforms.some(({ backend }) => backend !== here.backend)
    ? `Back ends differ in their random numbers, so the results are valid but not repeatable byte for byte. Give ${setting('backend')} to bind the workers.`
    : 'Devices and versions of Node may round differently, so the results may not be repeatable byte for byte.';
  monitor.note(`This process used ${describePlatform(here)}. ${consequence}`);
}

import { type Choice, mayHaveGpu, type Race, raceBackends, speedCache } from '@spicule/devices';
import { version } from '../../../../package.json';
import { examine } from './examine';

/** What the back end `auto` means here. */
export async function fastestBackend(race: Race): Promise<Choice> {
  if (!mayHaveGpu() || process.env.SPICULE_NO_GPU) return { backend: 'wasm', speeds: {} };
  return raceBackends(race, { examine, cache: speedCache(version) });
}

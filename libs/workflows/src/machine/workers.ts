// How much of this machine is used, unless the caller says.
import { availableParallelism, totalmem } from 'node:os';
import { clamp } from '@spicule/numerics';

/** Each worker takes about 150 MB, and beyond this many they mostly wait for the emulator. */
const MOST_DEFAULT_WORKERS = 16;
const BYTES_PER_RUN = 1e9;

export const defaultWorkers = (): number => Math.min(availableParallelism(), MOST_DEFAULT_WORKERS);

/** Whole runs gain from every core, as far as the memory goes. */
export function defaultJobWorkers(): number {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return clamp(Math.floor(bytes / BYTES_PER_RUN), 1, availableParallelism());
}

// How much of this machine is used, unless the caller says.
import { usableCores, usableMemoryBytes } from '@spicule/machine';
import { clamp } from '@spicule/numerics';

/** Beyond this many, workers mostly wait for the emulator. */
const MOST_DEFAULT_WORKERS = 16;
const BYTES_PER_RUN = 1e9;
const BYTES_PER_THREAD = 150e6;

/** The threads of one run. */
export function defaultWorkers(): number {
  const fitting = Math.floor((usableMemoryBytes() - BYTES_PER_RUN) / BYTES_PER_THREAD);
  return clamp(fitting, 1, Math.min(usableCores(), MOST_DEFAULT_WORKERS));
}

/** Whole runs gain from every core, as far as the memory goes. */
export const defaultJobWorkers = (): number =>
  clamp(Math.floor(usableMemoryBytes() / BYTES_PER_RUN), 1, usableCores());

/** A queue may bring simulations or whole runs. */
export const defaultQueueWorkers = (): number => Math.min(defaultJobWorkers(), MOST_DEFAULT_WORKERS);

// WebAssembly under `ulimit -v`.
import { setFlagsFromString } from 'node:v8';
import { addressLimitBytes } from '@spicule/machine';
import { BackendUnavailable } from './device';

/** What Node takes for its code, its threads and its heap. */
const NODE_BYTES = 2e9;
/** Those of TensorFlow.js, the simulator, the network and netCDF. */
const MEMORIES = 4;
const [PAGE_BYTES, LEAST_PAGES, MOST_PAGES] = [2 ** 16, 7000, 2 ** 16];

const describeLimit = (): string =>
  `this process's limit of ${(addressLimitBytes() / 1e9).toFixed(1)} GB of addresses (ulimit -v)`;

/** Each memory reserves all that it may grow to, so the first ones would leave nothing for the others. */
export function shareOutAddresses(): void {
  const pages = Math.floor((addressLimitBytes() - NODE_BYTES) / MEMORIES / PAGE_BYTES);
  // With less, Node itself would abort, when the run is all but done.
  if (pages < LEAST_PAGES)
    throw new BackendUnavailable(
      `Spicule cannot work within ${describeLimit()}.`,
      'Raise the limit to 4 GB or more.',
    );
  if (pages < MOST_PAGES) setFlagsFromString(`--wasm-max-mem-pages=${pages}`);
}

/** The error to throw for memory that WebAssembly did not get: one that names the limit, if there is one. */
export function memoryFailure(cause: unknown): unknown {
  if (addressLimitBytes() === Infinity) return cause;
  return new BackendUnavailable(
    `WebAssembly got no memory within ${describeLimit()}.`,
    'Raise the limit. A script that uses the library also needs NODE_OPTIONS=--disable-wasm-trap-handler.',
  );
}

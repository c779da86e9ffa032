// A run's setup as it is stored on the server.
import type { Work, Workload } from '../workload';
import { decode, encode, hashOf } from './encoding';

export const MAX_SETUP_BYTES = 2 ** 26;

export interface StoredSetup {
  bytes: Buffer;
  sha256: string;
}

export function encodeSetup({ workload, setup }: Work): StoredSetup {
  const bytes = encode(workload.checkSetup(setup));
  if (bytes.length > MAX_SETUP_BYTES) throw new Error('The problem is too large for a queue.');
  return { bytes, sha256: hashOf(bytes) };
}

export function decodeSetup(workload: Workload, { bytes, sha256 }: StoredSetup): Work {
  if (hashOf(bytes) !== sha256) throw new Error('The stored problem does not match its hash.');
  return { workload, setup: workload.checkSetup(decode(bytes)) };
}

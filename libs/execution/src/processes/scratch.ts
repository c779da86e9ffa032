// A worker process's folder for temporary files. Its parent names it, so that it can clear up after killing the process.
import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const nameScratch = (): string => join(tmpdir(), `spicule-worker-${randomUUID()}`);

export function removeScratch(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // Only a temporary folder stays.
  }
}

/** The third argument of a worker process. */
export const processScratch = (): string => process.argv[4];

/** In a worker process, gives `use` an empty folder that never outlives it. */
export async function withScratchFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  mkdirSync(processScratch(), { recursive: true, mode: 0o700 });
  return use(mkdtempSync(join(processScratch(), 'job-'))).finally(() => removeScratch(processScratch()));
}

// Fuzzes the FITS, archive and table readers, in a thread with a cap on its memory and on the time for a case.
//   npm run tool -- tools/fuzz/readers.ts [seconds] [seed]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
// eslint-disable-next-line @nx/enforce-module-boundaries -- test helpers are no part of the library's exports
import { fuzzer } from '../../libs/io/src/testing/fuzz';

const HEAP_MB = 256;
/** Buffers lie outside the heap. */
const RESIDENT_MB = 512;
const CASE_SECONDS = 5;

interface Job {
  folder: string;
  seed: number;
  seconds: number;
}

async function work({ folder, seed, seconds }: Job): Promise<void> {
  const run = fuzzer(folder, seed);
  const endMs = performance.now() + 1000 * seconds;
  for (let index = 0; performance.now() < endMs; index++) {
    const startMs = performance.now();
    parentPort?.postMessage({ outcome: await run(index), ms: performance.now() - startMs });
  }
}

function supervise(job: Job): void {
  const tally = { read: 0, refused: 0, slowestMs: 0 };
  const fail = (reason: unknown): never => {
    console.error(
      reason,
      `\nCase ${tally.read + tally.refused} failed. Its file is the newest in ${job.folder}.`,
    );
    process.exit(1);
  };
  const watchdog = setTimeout(() => fail(`No answer in ${CASE_SECONDS} s.`), 1000 * CASE_SECONDS);
  const peakMb = (): number => Math.round(process.resourceUsage().maxRSS / 1024);
  new Worker(new URL(import.meta.url), {
    workerData: job,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  })
    .on('message', ({ outcome, ms }: { outcome: 'read' | 'refused'; ms: number }) => {
      if (peakMb() > RESIDENT_MB) fail(`More than ${RESIDENT_MB} MB in use.`);
      tally[outcome]++;
      tally.slowestMs = Math.max(tally.slowestMs, Math.round(ms));
      watchdog.refresh();
    })
    .on('error', fail)
    .on('exit', () => {
      clearTimeout(watchdog);
      rmSync(job.folder, { recursive: true });
      console.log(JSON.stringify({ seed: job.seed, seconds: job.seconds, ...tally, peakMb: peakMb() }));
    });
}

if (isMainThread) {
  const [seconds = 600, seed = 2] = process.argv.slice(2).map(Number);
  supervise({ folder: mkdtempSync(join(tmpdir(), 'spicule-fuzz-')), seed, seconds });
} else await work(workerData);

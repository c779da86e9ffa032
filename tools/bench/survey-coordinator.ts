// What a survey's coordinator spends on each job, with a real Redis and stand-ins for the reading and the fitting.
// The stand-ins carry the files of a real run, cut to a share of their size. Needs redis-server.
//   npm run tool -- tools/bench/survey-coordinator.ts RUN_FOLDER [JOBS] [SHARE]
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { lengthyJobs, openQueue, serveParent, serveQueue, startProcesses } from '@spicule/execution';
import { sourceTableSize } from '@spicule/model';
import { range, sum } from '@spicule/numerics';
import { readRun, readRunFiles, RUN_FILES, type RunFiles, type SurveyRow } from '@spicule/runs';
import { fitAll, type Fitting } from '@spicule/workflows';
import { z } from 'zod';
import { printRow } from './example';
import { startLoopbackRedis, startUntilReady } from './loopback-queue';

const setup = z.object({ folder: z.string(), share: z.number() });
type Setup = z.infer<typeof setup>;
const entry = new URL(import.meta.url);

function filesOf({ folder, share }: Setup): RunFiles {
  const cut = ([name, bytes]: [string, Uint8Array]): [string, Uint8Array] => [
    name,
    name === RUN_FILES.summary ? bytes : Uint8Array.from(bytes.subarray(0, share * bytes.length)),
  ];
  return Object.fromEntries(Object.entries(readRunFiles(folder)).map(cut));
}

let files: RunFiles | undefined;
const reading = lengthyJobs({
  name: 'stand-in readings',
  run: async (standIn: Setup) => [
    {
      table: Buffer.from((files ??= filesOf(standIn))[RUN_FILES.observation]).toString(),
      source: new Float32Array(
        Math.round(standIn.share * sourceTableSize({ lines: ['k', 'h'], downward: false })),
      ),
      settings: { seed: 1 },
    },
  ],
});
const fitting = lengthyJobs({
  name: 'stand-in runs',
  schemas: { setup, item: z.unknown(), value: z.record(z.string(), z.instanceof(Uint8Array)) },
  run: async (standIn) => (files ??= filesOf(standIn)),
});

async function coordinate(standIn: Setup, jobs: number): Promise<void> {
  const { url } = await startLoopbackRedis();
  await startUntilReady([process.execPath, process.argv[1], 'worker', url]);
  const clusters = [await startProcesses({ backend: 'cpu', workers: 1, entry }), await openQueue({ url })];
  const executors = {
    reader: clusters[0].executor({ workload: reading, setup: standIn }),
    runner: clusters[1].executor({ workload: fitting, setup: standIn }),
  } as unknown as Pick<Fitting, 'reader' | 'runner'>;
  const out = mkdtempSync(join(tmpdir(), 'spicule-'));
  const megabytes = sum(Object.values(filesOf(standIn)).map(({ length }) => length)) / 1e6;
  console.log(
    `${cpus()[0].model}, Node ${process.version}: ${jobs} jobs with results of ${megabytes.toFixed(1)} MB`,
  );
  printRow(['jobs done', 'live memory, MB', 'resident, MB', 'CPU ms a job']);
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc') as () => void;
  const rows: SurveyRow[] = [];
  const step = Math.ceil(jobs / 5);
  let before = process.cpuUsage();
  const onRow = (row: SurveyRow): void => {
    if (row.status !== 'done') throw new Error(row.cause);
    rmSync(join(out, row.name), { recursive: true });
    if (rows.push(row) % step !== 0) return;
    const cpuMs = sum(Object.values(process.cpuUsage(before))) / 1000 / step;
    collectGarbage();
    const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
    printRow([String(rows.length), (heapUsed + arrayBuffers) / 1e6, rss / 1e6, cpuMs]);
    before = process.cpuUsage();
  };
  const runs = range(jobs).map((i) => ({
    name: `${i}`,
    identity: `${i}`,
    files: [`${i}.fits`],
    done: false,
  }));
  await fitAll(runs, { out, settings: {}, ...executors, onRow });
  console.log(`The real run took ${(await readRun(standIn.folder)).summary.seconds.toFixed(0)} s.`);
  for (const cluster of clusters) await cluster.close();
  rmSync(out, { recursive: true });
  process.exit();
}

const [first, second, third] = process.argv.slice(2);
if (process.send) serveParent([reading, fitting], async () => 'cpu');
else if (first === 'worker') {
  const { signal } = new AbortController();
  const plan = { url: second, backend: 'cpu', workers: 2, entry, signal, onNote: console.error };
  await serveQueue({ ...plan, workloads: [fitting] });
} else await coordinate({ folder: first, share: Number(third ?? 1) }, Number(second ?? 1000));

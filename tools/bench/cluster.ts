// Times a queue against threads, and simulates how a run scales. Needs Linux, redis-server and `npm run build`.
//   npm run tool -- tools/bench/cluster.ts [pair] [guided] [paper]
import { cpus } from 'node:os';
import { type Cluster, openQueue } from '@spicule/execution';
import {
  completeSettings,
  type Experiment,
  prepareInference,
  runInference,
  type RunSettings,
  timeSimulations,
} from '@spicule/inference';
import { EXAMPLE } from '@spicule/model';
import { mean, range, seedKey, standardDeviation, sum } from '@spicule/numerics';
import { exampleExperiment, observeExample, printRow, startSource } from './example';
import { type CpuSeconds, since, startLoopbackQueue, WORKERS } from './loopback-queue';

const PAIR = { rounds: 30, simulations: 400 };
const SINGLE_JOBS = 4000;
const WORKER_COUNTS = [1, 10, 100, 1000];

const source = await startSource();
const { url, cpu } = await startLoopbackQueue();
const queue = await openQueue({ url });

async function timeBatch(
  experiment: Experiment,
  count: number,
  cluster?: Cluster,
): Promise<{ wallS: number; used: CpuSeconds }> {
  const readings: CpuSeconds[] = [];
  let done = 0;
  const onDone = (more: number): unknown => (done += more) % count === 0 && readings.push(cpu());
  const how = { workers: WORKERS, backend: 'wasm', key: seedKey(1), cluster, onDone } as const;
  const wallS = await timeSimulations(experiment, Array(count).fill(EXAMPLE.parameters), how);
  return { wallS, used: since(readings[0], readings[1]) };
}

/** Turn about, so that a change in the machine's load falls on both. */
async function pair(): Promise<void> {
  const rounds: number[][] = [];
  for (let round = 0; round < PAIR.rounds; round++) {
    const local = await timeBatch(exampleExperiment(source), PAIR.simulations);
    const queued = await timeBatch(exampleExperiment(source), PAIR.simulations, queue);
    // The idle queue is no part of the threads' cost.
    rounds.push([local.wallS, queued.wallS, local.used.coordinator, sum(Object.values(queued.used))]);
  }
  printRow(['ms a simulation', 'two threads', 'two queue workers', 'ratio', 'its standard error']);
  for (const [name, at] of [['wall clock', 0] as const, ['CPU, all processes', 2] as const]) {
    const [local, queued] = [at, at + 1].map((column) => rounds.map((round) => round[column]));
    const ratio = mean(queued) / mean(local);
    const residuals = queued.map((seconds, i) => seconds - ratio * local[i]);
    const error = standardDeviation(residuals) / Math.sqrt(PAIR.rounds) / mean(local);
    const perSimulation = [local, queued].map((seconds) => (1000 * mean(seconds)) / PAIR.simulations);
    printRow([name, ...perSimulation, ratio, error]);
  }
}

/** CPU seconds for a job of one simulation, which is what jobs shrink to among many workers. */
async function jobCost(): Promise<CpuSeconds> {
  const single: Cluster = {
    ...queue,
    executor: (work) => Object.assign(queue.executor(work), { taskSize: () => 1 }),
  };
  const { used } = await timeBatch(exampleExperiment(source, 8), SINGLE_JOBS, single);
  const [coordinator, redis, workers] = [used.coordinator, used.redis, used.workers].map(
    (s) => s / SINGLE_JOBS,
  );
  return { coordinator, redis, workers, simulations: 0 };
}

interface Batch {
  size: number;
  used: CpuSeconds;
}

/** The queue, noting the CPU time from each batch's first task to its last result. */
function recording(batches: Batch[]): Cluster {
  let [out, size, before] = [0, 0, cpu()];
  const executor: Cluster['executor'] = (work) => {
    const inner = queue.executor(work);
    const run = inner.run.bind(inner);
    inner.run = async (task) => {
      if (out++ === 0) [size, before] = [0, cpu()];
      size += task.length;
      const results = await run(task);
      if (--out === 0) batches.push({ size, used: since(before, cpu()) });
      return results;
    };
    return inner;
  };
  return { ...queue, executor };
}

/** A batch lasts as long as the slowest of the coordinator, Redis, and the workers' turns. */
function batchSeconds({ size, used }: Batch, workers: number, job: CpuSeconds): number {
  const turns = Math.ceil(size / workers) * (used.simulations / size + job.workers);
  return Math.max(used.coordinator + size * job.coordinator, size * job.redis, turns);
}

async function scaling(settings: RunSettings): Promise<void> {
  const job = await jobCost();
  const [coordinatorMs, redisMs, workerMs] = [job.coordinator, job.redis, job.workers].map((s) =>
    (1000 * s).toFixed(2),
  );
  console.log(
    `A job of one costs the coordinator ${coordinatorMs} ms, Redis ${redisMs} ms, a worker ${workerMs} ms.`,
  );
  const observation = await observeExample(exampleExperiment(source));
  const problem = prepareInference(observation, settings, await startSource(settings.sourceFunction));
  const batches: Batch[] = [];
  const before = cpu();
  await runInference(problem, settings, { workers: WORKERS, cluster: recording(batches) });
  const whole = since(before, cpu());
  const aloneS = whole.coordinator - sum(batches.map(({ used }) => used.coordinator));
  printRow([
    'method',
    'simulations',
    'batches',
    'simulating, s',
    'coordinator, s',
    'of it alone',
    'serial share',
  ]);
  const counts = [`${sum(batches.map(({ size }) => size))}`, batches.length];
  const share = whole.coordinator / (whole.coordinator + whole.simulations);
  printRow([settings.method, ...counts, whole.simulations, whole.coordinator, aloneS, share]);
  printRow(['workers', 'simulated seconds', 'times one worker']);
  const seconds = WORKER_COUNTS.map(
    (workers) => aloneS + sum(batches.map((batch) => batchSeconds(batch, workers, job))),
  );
  for (const k of range(WORKER_COUNTS.length))
    printRow([WORKER_COUNTS[k], seconds[k], seconds[0] / seconds[k]]);
}

const PARTS = {
  pair,
  guided: () => scaling(completeSettings({ backend: 'wasm' })),
  paper: () => scaling(completeSettings({ backend: 'wasm', method: 'paper', maxSimulations: 8000 })),
};

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const [name, part] of Object.entries(PARTS)) {
  if (process.argv.length === 2 || process.argv.includes(name)) await part();
}
await queue.close();
process.exit();

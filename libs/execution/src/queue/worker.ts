// Serves every run that a Redis server announces.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { type PoolPlan, ProcessPool } from '../processes/pool';
import { findWorkload, type Workload } from '../workload';
import { type Address, parseAddress } from './address';
import { briefly, connect, reasonOf, watchConnection } from './connection';
import { decodeAnnouncement, encodeMessage, reasonFrom } from './messages';
import { Resources } from './resources';
import { JobConsumer } from './consumer';
import { listRuns, sendMessage } from './store';

const POLL_MS = 500;
/** A server that has restarted knows no runs, and they get this long to announce themselves again. */
const RETURN_MS = 15_000;

export interface WorkerPlan extends PoolPlan {
  /** Those that the processes of `entry` serve. */
  workloads: Workload[];
  url: string;
  password?: string;
  /** Ends the service. Jobs in hand go back to their queue. */
  signal: AbortSignal;
  /** Ends it too, once there has been no run to serve for this long. */
  idleS?: number;
  onNote(text: string): void;
}

const describe = (pool: ProcessPool): string =>
  `${pool.platform.device} (${pool.backend}), with ${pool.started.length} ${pool.started.length > 1 ? 'processes' : 'process'}`;

class Service {
  private readonly id = randomUUID();
  private readonly name = `${hostname().split('.')[0]}:${process.pid}`;
  /** Refused runs stay here too, so that each is refused once. */
  private readonly runs = new Map<string, AbortController>();
  private readonly serving = new Set<Promise<void>>();

  constructor(
    private readonly redis: Redis,
    private readonly resources: Resources,
    private readonly plan: WorkerPlan,
  ) {}

  get busy(): boolean {
    return this.serving.size > 0;
  }

  /** Joins the runs that are new, and leaves those that have gone, if the list `isComplete`. */
  follow(announced: Map<string, string>, isComplete = true): void {
    for (const [run, ending] of this.runs) {
      if (announced.has(run) || !isComplete) continue;
      ending.abort();
      this.runs.delete(run);
    }
    for (const [run, announcement] of announced) {
      if (this.runs.has(run)) continue;
      const ending = new AbortController();
      this.runs.set(run, ending);
      const service: Promise<void> = this.serve(run, announcement, ending.signal)
        .catch((error) => (ending.signal.aborted ? undefined : this.refuse(run, reasonFrom(error))))
        .finally(() => this.serving.delete(service));
      this.serving.add(service);
    }
  }

  async close(): Promise<void> {
    this.follow(new Map());
    await briefly(Promise.all(this.serving));
  }

  private async serve(run: string, announcement: string, signal: AbortSignal): Promise<void> {
    const { redis, resources, id, name } = this;
    const { workload, problem, backend } = decodeAnnouncement(announcement);
    const pool = await resources.pool(backend);
    const work = await resources.work(redis, findWorkload(this.plan.workloads, workload), problem);
    if (!work || signal.aborted) return;
    const info = { id, name, processes: pool.started.length, platform: pool.platform };
    const consumer = new JobConsumer({ redis, run, problemSha256: problem, work, pool, info });
    this.plan.onNote(`Serving run ${run} on ${pool.backend}.`);
    await consumer.serve(signal);
    this.plan.onNote(`Left run ${run} after ${consumer.itemsDone} ${workload}.`);
  }

  private async refuse(run: string, reason: string): Promise<void> {
    this.plan.onNote(`Refusing run ${run}. ${reason}`);
    await briefly(sendMessage(this.redis, run, encodeMessage({ kind: 'refused', name: this.name, reason })));
  }
}

async function followRuns(redis: Redis, service: Service, signal: AbortSignal): Promise<void> {
  let completeFromMs = 0;
  redis.on('close', () => (completeFromMs = Infinity));
  redis.on('ready', () => (completeFromMs = performance.now() + RETURN_MS));
  while (!signal.aborted) {
    const announced = await listRuns(redis);
    if (!signal.aborted) service.follow(announced, performance.now() > completeFromMs);
    await setTimeout(POLL_MS, undefined, { ref: false });
  }
}

/** Time without the server counts as idle, so that a worker does not outstay a server that has gone for good. */
async function untilIdle(
  isBusy: () => boolean,
  { idleS = Infinity, signal, onNote }: WorkerPlan,
): Promise<void> {
  for (let busyMs = performance.now(); !signal.aborted;) {
    if (isBusy()) busyMs = performance.now();
    else if (performance.now() - busyMs > 1000 * idleS) return onNote(`No run for ${idleS} s. Stopping.`);
    await setTimeout(POLL_MS, undefined, { ref: false });
  }
}

async function serveConnected(redis: Redis, address: Address, plan: WorkerPlan): Promise<void> {
  const pool = await ProcessPool.start(plan);
  const resources = new Resources(plan, pool);
  const service = new Service(redis, resources, plan);
  const done = new AbortController();
  plan.onNote(`Ready for runs at ${address.label}, on ${describe(pool)}.`);
  try {
    await Promise.race([
      plan.signal.aborted || once(plan.signal, 'abort'),
      untilIdle(() => service.busy && redis.status === 'ready', { ...plan, signal: done.signal }),
      followRuns(redis, service, done.signal).catch((error) => {
        throw new Error(`The queue at ${address.label} refuses the worker: ${reasonOf(error, address)}`);
      }),
    ]);
  } finally {
    done.abort();
    await service.close();
    await resources.close();
  }
}

export async function serveQueue(plan: WorkerPlan): Promise<void> {
  const address = parseAddress(plan.url, plan.password);
  const redis = await connect(address);
  // Each run's BullMQ worker listens to it.
  // Not 0, to which BullMQ would add its own few.
  redis.setMaxListeners(Infinity);
  watchConnection(redis, address, plan.onNote);
  await serveConnected(redis, address, plan).finally(() => redis.disconnect());
}

// Takes the jobs of one run from its queue, and sends back their results.
import { once, setMaxListeners } from 'node:events';
import { type Job, WaitingError, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { ProcessPool } from '../processes/pool';
import type { TaskResults } from '../processes/protocol';
import { ATTEMPTS, tasksPerProcess, type Work } from '../workload';
import { briefly } from './connection';
import { decodeJob, encodeResults, type JobData } from './jobs';
import { encodeMessage, HEARTBEAT_MS, inPieces, type Message, reasonFrom, type WorkerInfo } from './messages';
import { QUEUE_PREFIX, sendMessage } from './store';

/** Tasks run in other processes, so this one is always free to renew its locks. */
const LOCK_MS = 15_000;

export interface ConsumerPlan {
  redis: Redis;
  run: string;
  problemSha256: string;
  work: Work;
  pool: ProcessPool;
  info: WorkerInfo;
}

export class JobConsumer {
  itemsDone = 0;
  private readonly worker: Worker<JobData>;
  private readonly quitting = new AbortController();
  /** Why it could not go on, if that is why it ended. */
  private failure?: unknown;
  /** Since the last success. */
  private readonly failedTasks = new Set<string>();

  constructor(private readonly plan: ConsumerPlan) {
    setMaxListeners(0, this.quitting.signal);
    this.worker = new Worker<JobData>(plan.run, (job) => this.process(job), {
      connection: plan.redis,
      prefix: QUEUE_PREFIX,
      name: plan.info.id,
      concurrency: tasksPerProcess(plan.work) * plan.info.processes,
      lockDuration: LOCK_MS,
      drainDelay: 2,
      runRetryDelay: 1000,
      skipStalledCheck: true,
      skipVersionCheck: true,
    });
    // The run posts again whatever goes astray, and the connection has its own watch.
    this.worker.on('error', () => undefined);
    if (plan.pool.started[0].device.gpu) this.worker.on('active', (job) => this.fillDevice(job));
  }

  /** Serves until `signal` aborts, then hands back the jobs in hand. Throws if tasks fail here. */
  async serve(signal: AbortSignal): Promise<void> {
    const worker = this.plan.info;
    const beat = (): void => void this.send({ kind: 'present', worker }).catch(() => undefined);
    const heartbeat = setInterval(beat, HEARTBEAT_MS);
    beat();
    if (!signal.aborted) await Promise.race([once(signal, 'abort'), once(this.quitting.signal, 'abort')]);
    clearInterval(heartbeat);
    // Closing comes first, or the worker would take its own jobs again.
    const closed = this.worker.close();
    this.quitting.abort();
    await briefly(closed.then(() => this.send({ kind: 'left', worker })));
    if (this.failure) throw this.failure;
  }

  /** Jobs are cut for the slowest worker, so a GPU needs many of them for one task. */
  private fillDevice({ data }: Job<JobData>): void {
    const { pool, work, info } = this.plan;
    const items = Number.isInteger(data?.items) ? Math.max(1, data.items) : 1;
    this.worker.concurrency = tasksPerProcess(work) * info.processes * Math.ceil(pool.taskSize(work) / items);
  }

  /** A lengthy item stands alone, so its failure may be its own fault. */
  private seemsBroken({ sha256 }: JobData): boolean {
    return !this.plan.work.workload.lengthy || this.failedTasks.add(sha256).size >= ATTEMPTS;
  }

  private async send(message: Message): Promise<void> {
    await sendMessage(this.plan.redis, this.plan.run, encodeMessage(message));
  }

  private async process(job: Job<JobData>): Promise<void> {
    // The server has evicted its content. The run notices that, and posts it again.
    if (Object.keys(job.data ?? {}).length === 0) return;
    const about = { worker: this.plan.info, job: String(job.id) };
    let task: unknown[] | undefined;
    try {
      task = decodeJob(this.plan.work, job.data, this.plan.problemSha256);
      const answer = await this.runTask(task);
      if (answer) {
        for (const piece of inPieces(encodeResults(answer.results, job.data)))
          await this.send({ kind: 'answered', ...about, seconds: answer.seconds, ...piece });
        this.itemsDone += task.length;
        this.failedTasks.clear();
        return;
      }
    } catch (error) {
      // A broken worker would fail jobs faster than the others can do them, so it leaves.
      if (task && this.seemsBroken(job.data)) {
        this.failure ??= error;
        this.quitting.abort();
      }
      return this.send({ kind: 'failed', ...about, reason: reasonFrom(error) });
    }
    await job.moveToWait(job.token);
    throw new WaitingError();
  }

  /** Undefined if the consumer ends first. */
  private runTask(task: unknown[]): Promise<TaskResults | undefined> {
    const { signal } = this.quitting;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => resolve(undefined);
      if (signal.aborted) return giveUp();
      signal.addEventListener('abort', giveUp);
      this.plan.pool
        .run(this.plan.work, task, signal)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener('abort', giveUp));
    });
  }
}

import { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { JobData } from './jobs';
import { type Announcement, encodeAnnouncement } from './messages';
import type { StoredSetup } from './stored-setup';
import {
  announceRun,
  countWaitingJobs,
  heldJobs,
  type Lease,
  QUEUE_PREFIX,
  removeRun,
  renewRun,
  takeMessages,
} from './store';

const LISTEN_S = 0.1;
const RENEW_MS = 1000;
const STALLED_CHECK_MS = 5000;

export interface Offer {
  /** The same in all of a run's sessions, so that workers keep the jobs that they have in hand. */
  id: string;
  workload: string;
  problem: StoredSetup;
  backend: Announcement['backend'];
  /** How long the keys of an abandoned run stay. */
  lifetimeMs: number;
}

export interface Posting {
  id: string;
  data: JobData;
}

const ignore = (): void => undefined;

/**
 * A run's queue on the server. After any break nobody knows which jobs and results arrived, so the run just opens
 * another session and posts again what it still lacks. The server passes over a job that it has already.
 */
export class Session {
  private readonly lease: Lease;
  private readonly queue: Queue<JobData>;
  /** Takes no jobs. It hands back those of dead workers, and so workers make no keys once the run has gone. */
  private readonly stallChecker: Worker;
  private readonly listener: Redis;
  private writing: Promise<unknown> = Promise.resolve();
  private renewedMs = 0;
  private broken = false;
  private failure?: Error;
  private closing?: Promise<void>;
  private readonly onBreak = (): void => void (this.broken = true);

  constructor(
    private readonly redis: Redis,
    { id, workload, problem, backend, lifetimeMs }: Offer,
  ) {
    this.lease = { id, problem, lifetimeMs };
    const options = { connection: redis, prefix: QUEUE_PREFIX, skipVersionCheck: true };
    this.queue = new Queue<JobData>(id, {
      ...options,
      skipMetasUpdate: true,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    // A worker's death is no fault of its job.
    const stalls = { stalledInterval: STALLED_CHECK_MS, maxStalledCount: Number.MAX_SAFE_INTEGER };
    this.stallChecker = new Worker(id, null, { ...options, ...stalls });
    this.listener = redis.duplicate();
    this.queue.on('error', ignore);
    this.stallChecker.on('error', ignore);
    this.listener.on('error', ignore).on('close', this.onBreak);
    redis.on('close', this.onBreak);
    this.write(async () => {
      await announceRun(
        redis,
        this.lease,
        encodeAnnouncement({ workload, problem: problem.sha256, backend }),
      );
      await this.stallChecker.startStalledCheckTimer();
    });
  }

  post(postings: Posting[]): void {
    const jobs = postings.map(({ id, data }) => ({ name: 'task', data, opts: { jobId: id } }));
    this.write(async () => {
      await this.queue.addBulk(jobs);
      await this.renew();
    });
  }

  /** Jobs that a worker has taken stay. */
  withdraw(ids: string[]): void {
    this.write(() => Promise.all(ids.map((id) => this.queue.remove(id))));
  }

  /** Waits a moment for messages. Undefined means that the session is over. */
  async receive(): Promise<string[] | undefined> {
    if (performance.now() - this.renewedMs > RENEW_MS) {
      this.renewedMs = performance.now();
      this.write(() => this.renew());
    }
    const messages = await takeMessages(this.listener, this.lease.id, LISTEN_S);
    if (this.failure) throw this.failure;
    return this.broken ? undefined : messages;
  }

  /** Whether workers have taken every job. */
  async isDrained(): Promise<boolean> {
    await this.writing;
    return (await countWaitingJobs(this.redis, this.lease.id)) === 0;
  }

  /** Of the jobs that have been posted, those that the server still has. */
  async heldJobs(): Promise<string[] | undefined> {
    await this.writing;
    return this.failure || this.broken ? undefined : heldJobs(this.redis, this.lease.id);
  }

  /** Leaves the run's keys for the next session. */
  leave(): Promise<void> {
    return (this.closing ??= this.disconnect());
  }

  /** Ends the run. */
  async close(): Promise<void> {
    await this.leave();
    await removeRun(this.redis, this.lease);
  }

  private async disconnect(): Promise<void> {
    this.redis.off('close', this.onBreak);
    this.listener.disconnect();
    await this.stallChecker.close(true);
    await this.writing;
    await this.queue.close();
  }

  private async renew(): Promise<void> {
    this.renewedMs = performance.now();
    if (!(await renewRun(this.redis, this.lease))) this.broken = true;
  }

  /** One after another, so that nothing is written after the keys have been removed. */
  private write(step: () => Promise<unknown>): void {
    this.writing = this.writing
      .then(() => !this.closing && step())
      .catch((error: Error) => (this.failure ??= error));
  }
}

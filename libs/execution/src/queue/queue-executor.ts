// One workload on a queue. Whole batches are posted at once, so workers go on while this thread computes.
import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { setting } from '@spicule/messages';
import type { Redis } from 'ioredis';
import type { Cluster } from '../cluster';
import type { Executor, Work } from '../workload';
import type { Address } from './address';
import { briefly, reasonOf } from './connection';
import { encodeJob } from './jobs';
import { PendingTasks } from './pending-tasks';
import { type Answer, decodeMessage, type Message, reasonFrom } from './messages';
import { encodeSetup } from './stored-setup';
import { WorkerRegistry } from './worker-registry';
import { type Offer, Session } from './session';

const REVIEW_MS = 100;
/** Looking for lost jobs costs the server a pass over all of them. */
const RECOUNT_MS = 2000;
/** Workers that are there need a moment to notice a new run. */
const GRACE_MS = 2000;
/** Sessions in a row that the server may refuse, as it does when it is full or the user lacks rights. */
const REFUSALS = 3;
const RETRY_MS = 500;
/** Jobs out at once: several for each of a thousand workers. */
const SHORT_JOBS = 8192;
/** Lengthy jobs are large, so only this share more are out than there are processes. */
const SPARE_JOBS = 0.25;

/** What the executors on one queue share. */
export interface Link extends Omit<Offer, 'id' | 'workload' | 'problem'> {
  redis: Redis;
  address: Address;
  events: Cluster['events'];
}

export class QueueExecutor<Item, Result> implements Executor<Item, Result> {
  private readonly offer: Offer;
  private readonly pending: PendingTasks;
  private readonly registry = new WorkerRegistry();
  /** Each is told once, however many workers give it. */
  private readonly complaints = new Set<string>();
  private readonly refusers = new Set<string>();
  private session?: Session;
  private failure?: Error;
  private closed = false;
  private toldOfWait = false;
  private refusals = 0;

  constructor(
    private readonly link: Link,
    private readonly work: Work<unknown, Item, Result>,
  ) {
    const { backend, lifetimeMs } = link;
    this.offer = {
      id: randomBytes(6).toString('hex'),
      backend,
      lifetimeMs,
      workload: work.workload.name,
      problem: encodeSetup(work),
    };
    this.pending = new PendingTasks(work.workload);
    this.keepSessions().catch((error: Error) => this.pending.abandon((this.failure = error)));
  }

  get slots(): number {
    if (!this.work.workload.lengthy) return SHORT_JOBS;
    return 1 + Math.ceil((1 + SPARE_JOBS) * this.registry.processes);
  }

  taskSize(waiting: number): number {
    if (this.work.workload.lengthy) return 1;
    return this.registry.jobSize(waiting, this.work.workload.taskSize(this.work.setup));
  }

  run(items: Item[]): Promise<Result[]> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const data = encodeJob(items, this.offer.problem.sha256);
      this.pending.add({ data, resolve: (results) => resolve(results as Result[]), reject });
      // The tasks of a batch come together, and go in one exchange.
      queueMicrotask(() => this.post());
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    if (this.session) await briefly(this.session.close());
  }

  private post(): void {
    const postings = this.pending.takeUnposted();
    if (postings.length > 0) this.session?.post(postings);
  }

  private async keepSessions(): Promise<void> {
    const { redis, address } = this.link;
    while (!this.closed) {
      const session = (this.session = new Session(redis, this.offer));
      this.pending.restart();
      this.post();
      try {
        await this.listen(session);
      } catch (error) {
        if (this.closed) return;
        if (!['ReplyError', 'AbortError'].includes((error as Error).name)) throw error;
        if (++this.refusals === REFUSALS)
          throw new Error(`The queue at ${address.label} refuses the run: ${reasonOf(error, address)}`, {
            cause: error,
          });
        await setTimeout(RETRY_MS);
      }
      await session.leave().catch(() => undefined);
    }
  }

  private async listen(session: Session): Promise<void> {
    const openedMs = performance.now();
    for (let [reviewedMs, recountedMs] = [0, openedMs]; !this.closed;) {
      // This thread may be busy for seconds before it sees the reply, which tells of the moment of asking.
      const askedMs = performance.now();
      const messages = await session.receive();
      if (!messages || this.closed) return;
      for (const text of messages) this.read(text);
      if (askedMs - reviewedMs > REVIEW_MS) {
        reviewedMs = askedMs;
        this.registry.review(askedMs);
        if (this.registry.size > 0 || askedMs - openedMs > GRACE_MS) this.showWorkers();
        if (this.pending.size > 0 && (await session.isDrained()))
          this.pending.repeatLate(askedMs, this.registry.usualPaceS);
      }
      if (this.pending.size > 0 && askedMs - recountedMs > RECOUNT_MS) {
        recountedMs = askedMs;
        await this.repeatLost(session);
      }
      this.post();
    }
  }

  private async repeatLost(session: Session): Promise<void> {
    const reason = 'the server lost it. Give Redis more memory, and the maxmemory-policy noeviction.';
    for (const job of await this.pending.findLost(() => session.heldJobs())) {
      this.complain('A job goes out again, because', reason);
      this.pending.fail(job, reason);
    }
  }

  private read(text: string): void {
    let message: Message;
    try {
      message = decodeMessage(text);
    } catch (error) {
      // If it held results, their job counts as lost, and goes out again.
      return this.complain('A message on the queue was passed over.', reasonFrom(error));
    }
    if (message.kind === 'refused') {
      this.refusers.add(message.name);
      return this.complain(`Worker ${message.name} refuses this run.`, message.reason);
    }
    if (message.kind === 'left') return this.registry.drop(message.worker);
    this.registry.hear(message.worker, performance.now());
    if (message.kind === 'failed') this.fail(message, message.reason);
    if (message.kind === 'answered') this.accept(message);
  }

  private accept(answer: Answer): void {
    let settled: ReturnType<PendingTasks['settle']>;
    try {
      settled = this.pending.settle(answer);
    } catch (error) {
      return this.fail(answer, reasonFrom(error));
    }
    if (!settled) return;
    this.refusals = 0;
    this.link.events.emit('answer', answer.worker.platform);
    this.registry.hear(answer.worker, performance.now(), { ...settled, seconds: answer.seconds });
    if (settled.needless.length > 0) this.session?.withdraw(settled.needless);
  }

  private fail({ job, worker }: Message & { kind: 'answered' | 'failed' }, reason: string): void {
    this.complain(`A job failed at worker ${worker.name}.`, reason);
    this.pending.fail(job, `at worker ${worker.name}: ${reason}`);
  }

  private complain(what: string, reason: string): void {
    if (!this.complaints.has(reason)) this.link.events.emit('note', `${what} ${reason}`);
    this.complaints.add(reason);
  }

  private showWorkers(): void {
    const { events, address } = this.link;
    const alone = this.registry.size === 0;
    if (alone && !this.toldOfWait)
      events.emit(
        'note',
        `Waiting for a worker. Start one with: spicule worker ${setting('queue', address.label)}`,
      );
    this.toldOfWait = alone;
    const refused = this.refusers.size > 0 ? `; ${this.refusers.size} refused` : '';
    events.emit('status', `${alone ? 'waiting for a worker' : this.registry.describe()}${refused}`);
  }
}

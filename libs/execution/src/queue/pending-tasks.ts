// The tasks that a run has asked for and not yet received. A task may be out as several jobs; the first answer counts.
import { ATTEMPTS, TaskFailure, type Workload } from '../workload';
import { decodeResults, type JobData } from './jobs';
import type { Answer } from './messages';
import type { Posting } from './session';

/** A job is late after this long, plus so many times what a usual worker would need for it. */
const LATE = { afterMs: 250, times: 4, unknownPaceS: { short: 1, lengthy: 3600 } };

export interface Entry {
  data: JobData;
  resolve(results: unknown[]): void;
  reject(error: Error): void;
}

interface Open extends Entry {
  copies: number;
  failures: number;
  /** What has come of each answer, by its hash. */
  pieces: Map<string, Buffer[]>;
  /** Since when workers have had nothing else to take. */
  aloneMs?: number;
}

const ticketOf = (job: string): number => Number.parseInt(job);

export class PendingTasks {
  private readonly open = new Map<number, Open>();
  private readonly unposted = new Set<number>();
  private tickets = 0;

  constructor(private readonly workload: Workload) {}

  get size(): number {
    return this.open.size;
  }

  add(entry: Entry): void {
    this.open.set(++this.tickets, { ...entry, copies: 0, failures: 0, pieces: new Map() });
    this.unposted.add(this.tickets);
  }

  /** For a new session: each task's latest job goes out again, under its own name. */
  restart(): void {
    for (const [ticket, entry] of this.open) {
      if (!this.unposted.has(ticket)) entry.copies--;
      this.unposted.add(ticket);
    }
  }

  takeUnposted(): Posting[] {
    const postings = [...this.unposted].flatMap((ticket) => {
      const entry = this.open.get(ticket);
      if (!entry) return [];
      entry.aloneMs = undefined;
      return { id: `${ticket}-${entry.copies++}`, data: entry.data };
    });
    this.unposted.clear();
    return postings;
  }

  /**
   * Gives how many items this answers, and the other jobs that it makes needless; nothing if another came first,
   * or if more pieces follow.
   * Throws if the results are damaged.
   */
  settle({ job, piece, pieces, text, sha256 }: Answer): { items: number; needless: string[] } | undefined {
    const ticket = ticketOf(job);
    const entry = this.open.get(ticket);
    if (!entry) return undefined;
    const arrived = entry.pieces.get(sha256) ?? [];
    arrived[piece] = Buffer.from(text, 'base64');
    entry.pieces.set(sha256, arrived);
    if (Object.keys(arrived).length < pieces) return undefined;
    entry.pieces.delete(sha256);
    entry.resolve(decodeResults(this.workload, { bytes: Buffer.concat(arrived), sha256 }, entry.data));
    this.open.delete(ticket);
    const jobs = Array.from({ length: entry.copies }, (_, copy) => `${ticket}-${copy}`);
    return { items: entry.data.items, needless: jobs.filter((other) => other !== job) };
  }

  fail(job: string, reason: string): void {
    const entry = this.open.get(ticketOf(job));
    if (!entry) return;
    if (++entry.failures < ATTEMPTS) this.unposted.add(ticketOf(job));
    else {
      this.open.delete(ticketOf(job));
      entry.reject(new TaskFailure(`A job failed ${ATTEMPTS} times. The last time, ${reason}`));
    }
  }

  /**
   * A job of each task that is out, and of which the server holds no copy.
   * @param askServer gives the jobs that it holds, of those that were posted before the call
   */
  async findLost(askServer: () => Promise<string[] | undefined>): Promise<string[]> {
    const out = [...this.open.keys()].filter((ticket) => !this.unposted.has(ticket));
    const held = await askServer();
    if (!held) return [];
    const tickets = new Set(held.map(ticketOf));
    return out.filter((ticket) => !tickets.has(ticket)).map(String);
  }

  abandon(error: Error): void {
    for (const { reject } of this.open.values()) reject(error);
    this.open.clear();
  }

  /** Call it while no job waits for a worker. Late tasks go out again, each time with twice the patience. */
  repeatLate(nowMs: number, paceS = LATE.unknownPaceS[this.workload.lengthy ? 'lengthy' : 'short']): void {
    for (const [ticket, entry] of this.open) {
      const patienceMs = LATE.afterMs + LATE.times * 1000 * paceS * entry.data.items;
      entry.aloneMs ??= nowMs;
      if (nowMs - entry.aloneMs > patienceMs * 2 ** (entry.copies - 1)) this.unposted.add(ticket);
    }
  }
}

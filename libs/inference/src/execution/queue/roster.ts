// The workers of one run, and how fast each is.
import { sum } from '@spicule/numerics';
import { MAX_JOB_PARTICLES } from './jobs';
import { HEARTBEAT_MS, type WorkerCard } from './messages';

const SILENCE_MS = 5 * HEARTBEAT_MS;
/** The weight that a worker's past keeps with each job. */
const MEMORY = 0.9;
/** What a job should take the slowest worker. A fast one takes several at once. */
const JOB_S = 0.25;
/** A job is at most this share of what is left for each process, so that all finish together. */
const JOB_SHARE = 1 / 3;
/** Jobs are cut for at least this many processes, so that there are some for those that join. */
const LEAST_PROCESSES = 4;
const NAMED_WORKERS = 3;

interface Member {
  card: WorkerCard;
  heardMs: number;
  particles: number;
  seconds: number;
}

/** Simulations a second, while it has work. */
const rateOf = ({ card, particles, seconds }: Member): number =>
  seconds > 0 ? (card.processes * particles) / seconds : 0;

const formatRate = (rate: number): string => (rate < 10 ? rate.toFixed(1) : rate.toFixed(0));

export class Roster {
  private readonly members = new Map<string, Member>();
  /** Seconds that one process takes for a simulation, at each worker, ascending. */
  private paces: number[] = [];
  private processes = 0;

  get size(): number {
    return this.members.size;
  }

  /** Undefined until a worker has answered. */
  get usualPaceS(): number | undefined {
    return this.paces[Math.floor((this.paces.length - 1) / 2)];
  }

  hear(card: WorkerCard, nowMs: number, work?: { particles: number; seconds: number }): void {
    const member = this.members.get(card.id) ?? { card, heardMs: nowMs, particles: 0, seconds: 0 };
    this.members.set(card.id, member);
    member.heardMs = nowMs;
    if (!work) return;
    member.particles = MEMORY * member.particles + work.particles;
    member.seconds = MEMORY * member.seconds + work.seconds;
  }

  drop({ id }: WorkerCard): void {
    this.members.delete(id);
  }

  /** Forgets the silent, and takes stock of the rest. */
  review(nowMs: number): void {
    for (const { card, heardMs } of this.members.values()) if (nowMs - heardMs > SILENCE_MS) this.drop(card);
    const members = [...this.members.values()];
    this.processes = sum(members.map(({ card }) => card.processes));
    this.paces = members
      .filter(({ particles }) => particles > 0)
      .map(({ particles, seconds }) => seconds / particles)
      .sort((a, b) => a - b);
  }

  /** @param usual the size of a task for one thread, which no slow worker may lower for the others */
  jobSize(waiting: number, usual: number): number {
    const timely = Math.floor(JOB_S / (this.paces.at(-1) ?? Infinity));
    const fair = Math.ceil((JOB_SHARE * waiting) / Math.max(LEAST_PROCESSES, this.processes));
    return Math.min(MAX_JOB_PARTICLES, Math.max(usual, timely), fair);
  }

  describe(): string {
    const members = [...this.members.values()].sort((a, b) => rateOf(b) - rateOf(a));
    const count = `${members.length} ${members.length === 1 ? 'worker' : 'workers'}`;
    const total = sum(members.map(rateOf));
    if (total === 0) return count;
    const rates = members.map((member) => `${member.card.name} ${formatRate(rateOf(member))}`);
    const shown = rates.length > NAMED_WORKERS ? [rates[0], '…', rates.at(-1)] : rates;
    return `${count}, ${formatRate(total)} a second (${shown.join(', ')})`;
  }
}

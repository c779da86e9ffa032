// What a worker keeps from run to run: its processes, and the latest problems.
import type { Backend } from '@spicule/devices';
import { setting } from '@spicule/messages';
import type { Redis } from 'ioredis';
import { type PoolPlan, ProcessPool } from '../processes/pool';
import type { Work, Workload } from '../workload';
import { decodeSetup } from './stored-setup';
import { fetchProblem } from './store';

const CACHED_PROBLEMS = 8;

export class Resources {
  private readonly others = new Map<Backend, Promise<ProcessPool>>();
  private readonly problems = new Map<string, Work>();

  constructor(
    private readonly plan: PoolPlan,
    private readonly best: ProcessPool,
  ) {}

  /** A worker that was given no back end starts the one that a run insists on. */
  async pool(wanted: Backend | null): Promise<ProcessPool> {
    if (wanted === null || wanted === this.best.backend) return this.best;
    if (this.plan.backend !== 'auto') {
      throw new Error(
        `The run has ${setting('backend', wanted)}, and the worker has ${setting('backend', this.best.backend)}. Leave it out on either.`,
      );
    }
    const pool = this.others.get(wanted) ?? ProcessPool.start({ ...this.plan, backend: wanted });
    this.others.set(wanted, pool);
    return pool;
  }

  async work(redis: Redis, workload: Workload, sha256: string): Promise<Work | undefined> {
    let work = this.problems.get(sha256);
    if (!work) {
      const stored = await fetchProblem(redis, sha256);
      if (!stored) return undefined;
      work = decodeSetup(workload, stored);
    }
    this.problems.delete(sha256);
    this.problems.set(sha256, work);
    for (const old of [...this.problems.keys()].slice(0, -CACHED_PROBLEMS)) this.problems.delete(old);
    return work;
  }

  async close(): Promise<void> {
    this.best.close();
    await Promise.allSettled([...this.others.values()].map(async (pool) => (await pool).close()));
  }
}

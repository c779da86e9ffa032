import { type Backend, usableWorkers } from '@spicule/devices';
import { type Cluster, startProcesses } from '@spicule/execution';
import { clamp } from '@spicule/numerics';
import { workerEntry } from './cluster';
import { defaultJobWorkers } from './workers';

/** A process for each worker. With fewer jobs than workers, each job gets several threads instead. */
export async function startLocalProcesses(
  jobs: number,
  { backend, workers = defaultJobWorkers() }: { backend: Backend; workers?: number },
): Promise<{ cluster: Cluster; threads: number }> {
  const usable = usableWorkers(backend, workers);
  const processes = clamp(jobs, 1, usable);
  const cluster = await startProcesses({ backend, workers: processes, entry: workerEntry() });
  return { cluster, threads: Math.floor(usable / processes) };
}

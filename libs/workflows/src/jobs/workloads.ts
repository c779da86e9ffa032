import type { Workload } from '@spicule/execution';
import { simulations } from '@spicule/inference';
import { wholeRuns } from './run-job';
import { trials } from './trial-job';

/** All that a worker takes from a queue. */
export const QUEUE_WORKLOADS: Workload[] = [simulations, wholeRuns, trials];

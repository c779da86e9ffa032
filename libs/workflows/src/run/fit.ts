// One model, fitted to one observation.
import type { Cluster } from '@spicule/execution';
import {
  prepareInference,
  runInference,
  type RunContext,
  type RunResult,
  type RunSettings,
} from '@spicule/inference';
import type { Compute } from '../machine/compute';
import { announceCost } from '../machine/estimate';
import type { Monitor } from '../monitor';
import type { Subject } from '../settings/reading';
import type { Request } from '../settings/options';

export interface Fit extends Subject {
  options: Pick<Request, 'illumination' | 'surrogate' | 'queue' | 'gpus'>;
  settings: RunSettings;
  compute: Compute;
  cluster?: Cluster;
  /** A simulation may take seconds. */
  slowItems?: boolean;
  earlier?: RunContext['earlier'];
}

/** It writes nothing. */
export async function fitInMemory(
  { observation, settings, compute, cluster, earlier }: Fit,
  monitor: Monitor,
): Promise<RunResult> {
  const problem = prepareInference(observation, settings, compute.source);
  for (const note of problem.notes) monitor.note(note);
  await announceCost(problem.experiment, settings, compute.workers, monitor);
  return runInference(problem, settings, {
    workers: compute.workers,
    cluster,
    earlier,
    onProgress: monitor.update,
    onNote: monitor.note,
  });
}

// The trials of a calibration, each a job of its own.
import { type Cluster, keepBusy, runJob } from '@spicule/execution';
import type { SourceTable } from '@spicule/forward-tensor';
import { type Calibration, coverageOf, planTrials, prepareInference, runSettings } from '@spicule/inference';
import { range } from '@spicule/numerics';
import type { Run } from '@spicule/runs';
import type { Progress } from '@spicule/terminal';
import { startLocalProcesses } from './local-processes';
import { packObservation } from './packed-observation';
import { showTally } from './tally';
import { trials } from './trial-job';

export interface CalibrationPlan {
  source: SourceTable;
  count: number;
  seed: number;
  workers?: number;
  /** Runs the trials in place of this machine's processes. */
  cluster?: Cluster;
  progress: Progress;
  /** Called after each trial, with all that have finished. */
  onTrial(calibration: Calibration): void;
}

/** A trial that fails ends it, because coverage over the others alone could be biased. */
export async function calibrate(run: Run, plan: CalibrationPlan): Promise<void> {
  const { source, count, seed, workers, progress, onTrial } = plan;
  const settings = runSettings.parse(run.record);
  const { free } = prepareInference(run.observation, settings, source).space;
  const { cluster, threads } = plan.cluster
    ? { cluster: plan.cluster, threads: 1 }
    : await startLocalProcesses(count, { backend: settings.backend, workers });
  const setup = { observation: packObservation(run.observation), settings, source, threads };
  const executor = cluster.executor({ workload: trials, setup });
  const plans = planTrials(run, count, seed);
  const byIndex: Calibration['trials'] = [];
  const tally = showTally('Trials', count, progress);
  try {
    await keepBusy(executor, range(count), async (index) => {
      const outcome = await runJob(executor, plans[index]);
      if ('failure' in outcome) throw new Error(`Trial ${index + 1} failed. ${outcome.failure}`);
      byIndex[index] = outcome.value;
      const finished = byIndex.filter(Boolean);
      onTrial({ formatVersion: 1, seed, trials: finished, coverage: coverageOf(finished, free) });
      tally(true);
    });
  } finally {
    await (plan.cluster ? executor : cluster).close();
  }
}

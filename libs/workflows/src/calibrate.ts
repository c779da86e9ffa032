// Tests a run's error bars by trials, each a job of its own.
import { join } from 'node:path';
import { type Cluster, keepBusy, runJob } from '@spicule/execution';
import type { SourceTable } from '@spicule/forward-tensor';
import { type Calibration, coverageOf, planTrials, prepareInference, runSettings } from '@spicule/inference';
import { InputError, setting } from '@spicule/messages';
import { range } from '@spicule/numerics';
import {
  lockFolder,
  type Platform,
  platformHere,
  readRun,
  type Run,
  RUN_FILES,
  writeJsonFile,
} from '@spicule/runs';
import { packObservation } from './jobs/packed-observation';
import { showTally } from './jobs/tally';
import { trials } from './jobs/trial-job';
import { resolveBackend } from './machine/auto-backend';
import { withCluster } from './machine/cluster';
import { startCompute } from './machine/compute';
import { startLocalProcesses } from './machine/local-processes';
import { type Monitor, withTidying } from './monitor';
import { reportOrWarn } from './reporting';
import { describePlatforms } from './run/platforms';
import type { Options } from './settings/request';

const DEFAULT_TRIALS = 20;

interface Trials {
  folder: string;
  run: Run;
  source: SourceTable;
  options: Options;
  /** Runs the trials in place of this machine's processes. */
  cluster?: Cluster;
}

/** A trial that fails ends it, because coverage over the others alone could be biased. */
async function runTrials(plan: Trials, monitor: Monitor): Promise<Calibration> {
  const { folder, run, source } = plan;
  const { trials: count = DEFAULT_TRIALS, seed = 1, workers } = plan.options;
  const settings = runSettings.parse(run.record);
  const { free } = prepareInference(run.observation, settings, source).space;
  const { cluster, threads } = plan.cluster
    ? { cluster: plan.cluster, threads: 1 }
    : await startLocalProcesses(count, { backend: settings.backend, workers });
  const setup = { observation: packObservation(run.observation), settings, source, threads };
  const executor = cluster.executor({ workload: trials, setup });
  const plans = planTrials(run, count, seed);
  const byIndex: Calibration['trials'] = [];
  const soFar = (): Calibration => {
    const finished = byIndex.filter(Boolean);
    return { formatVersion: 1, seed, trials: finished, coverage: coverageOf(finished, free) };
  };
  const tally = showTally('Trials', count, monitor);
  await keepBusy(executor, range(count), async (index) => {
    const outcome = await runJob(executor, plans[index]);
    if ('failure' in outcome) throw new Error(`Trial ${index + 1} failed. ${outcome.failure}`);
    byIndex[index] = outcome.value;
    // Saved after every trial, so that stopping early loses little.
    writeJsonFile(join(folder, RUN_FILES.calibration), soFar());
    tally(true);
  }).finally(() => (plan.cluster ? executor : cluster).close());
  return soFar();
}

export async function calibrate(folder: string, options: Options, monitor: Monitor): Promise<Calibration> {
  const run = await readRun(folder);
  return withCluster(options, monitor, async ({ cluster, backend = run.record.backend }) => {
    const record = { ...run.record, backend: await resolveBackend({ ...options, backend }, monitor) };
    const { illumination = record.illumination ?? undefined, surrogate = record.surrogate ?? undefined } =
      options;
    const { source, device, illuminationSha256 } = await startCompute(
      { illumination, surrogate },
      record,
      monitor,
      run.observation,
    );
    if (illuminationSha256 !== record.illuminationSha256) {
      throw new InputError(
        `The run in ${folder} used another illumination.`,
        `Give its table with ${setting('illumination')}.`,
      );
    }
    const platforms = new Map<string, Platform>();
    cluster?.events.on('answer', (platform) => platforms.set(JSON.stringify(platform), platform));
    return withTidying(monitor, lockFolder(folder), async () => {
      const calibration = await runTrials(
        { folder, run: { ...run, record }, source, options, cluster },
        monitor,
      );
      monitor.annotate();
      if (cluster) describePlatforms([...platforms.values()], platformHere(record.backend, device), monitor);
      await reportOrWarn(folder, monitor);
      return calibration;
    });
  });
}

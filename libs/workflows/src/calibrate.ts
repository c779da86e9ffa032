// Tests a run's error bars by trials, each a job of its own.
import { isDeepStrictEqual } from 'node:util';
import { type Cluster, keepBusy, runJob } from '@spicule/execution';
import {
  type Calibration,
  coverageOf,
  planTrials,
  prepareInference,
  runSettings,
  type TrialPlan,
} from '@spicule/inference';
import { counted } from '@spicule/messages';
import type { SourceTable } from '@spicule/model';
import {
  leadingRun,
  lockFolder,
  type Platform,
  platformHere,
  readRun,
  type Run,
  RUN_FILES,
  writeFiles,
  formatJson,
  readCalibration,
  checkFootprints,
} from '@spicule/runs';
import { packObservation } from './jobs/packed-observation';
import { showTally } from './jobs/tally';
import { trials } from './jobs/trial-job';
import { resolveBackend } from './machine/auto-backend';
import { withCluster } from './machine/cluster';
import { startComputeOfRun } from './machine/compute-of-run';
import { startLocalProcesses } from './machine/local-processes';
import { type Monitor, withTidying } from './monitor';
import { reportOrWarn } from './reporting';
import { describePlatforms } from './run/platforms';
import type { Options } from './settings/options';

const DEFAULT_TRIALS = 20;

interface Trials {
  folder: string;
  run: Run;
  source: SourceTable;
  options: Options;
  /** Runs the trials in place of this machine's processes. */
  cluster?: Cluster;
}

/** The next trials of the seed that the run has not had. Those of a release before 0.5.0 are known by their truth. */
function planMore(
  run: Run,
  earlier: Calibration['trials'],
  count: number,
  seed: number,
): (TrialPlan & { index: number })[] {
  const isDone = (plan: TrialPlan, index: number): boolean =>
    earlier.some((trial) =>
      trial.index === undefined
        ? isDeepStrictEqual(trial.truth, plan.truth)
        : trial.seed === seed && trial.index === index,
    );
  // A truth may come twice, so there are candidates to spare.
  return planTrials(run, count + 2 * earlier.length, seed)
    .flatMap((plan, index) => (isDone(plan, index) ? [] : { ...plan, index }))
    .slice(0, count);
}

/** A trial that fails ends it, because coverage over the others alone could be biased. */
async function addTrials(call: Trials, monitor: Monitor): Promise<Calibration> {
  const { folder, run, source } = call;
  const { trials: count = DEFAULT_TRIALS, seed = 1, workers } = call.options;
  const settings = runSettings.parse(run.record);
  const { free } = prepareInference(run.observation, settings, source).space;
  const earlier = readCalibration(folder);
  if (earlier)
    monitor.note(`Adding to the ${counted(earlier.trials.length, 'trial')} that this run has had.`);
  const plans = planMore(run, earlier?.trials ?? [], count, seed);
  const { cluster, threads } = call.cluster
    ? { cluster: call.cluster, threads: 1 }
    : await startLocalProcesses(count, { backend: settings.backend, workers });
  const setup = { observation: packObservation(run.observation), settings, source, threads };
  const executor = cluster.executor({ workload: trials, setup });
  const byIndex: Calibration['trials'] = [];
  const soFar = (): Calibration => {
    const all = [...(earlier?.trials ?? []), ...byIndex.filter(Boolean)];
    return { formatVersion: 1, seed: earlier?.seed ?? seed, trials: all, coverage: coverageOf(all, free) };
  };
  const tally = showTally('Trials', plans.length, monitor);
  await keepBusy(executor, plans, async ({ index, ...plan }) => {
    const outcome = await runJob(executor, plan);
    if ('failure' in outcome) throw new Error(`Trial ${index + 1} failed. ${outcome.failure}`);
    byIndex[index] = { seed, index, ...outcome.value };
    // Saved after every trial, so that stopping early loses little.
    writeFiles(folder, { [RUN_FILES.calibration]: formatJson(soFar()) });
    tally(true);
  }).finally(() => (call.cluster ? executor : cluster).close());
  return soFar();
}

export async function calibrate(folder: string, options: Options, monitor: Monitor): Promise<Calibration> {
  const run = leadingRun(await readRun(folder));
  checkFootprints([{ folder, names: [RUN_FILES.calibration] }], []);
  return withCluster(options, monitor, async ({ cluster, backend = run.record.backend }) => {
    const record = { ...run.record, backend: await resolveBackend({ ...options, backend }, monitor) };
    const { source, device } = await startComputeOfRun(folder, { ...run, record }, options, monitor);
    const platforms = new Map<string, Platform>();
    cluster?.events.on('answer', (platform) => platforms.set(JSON.stringify(platform), platform));
    return withTidying(monitor, lockFolder(folder), async () => {
      const calibration = await addTrials(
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

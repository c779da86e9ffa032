// Takes an observation to a finished comparison.
import { existsSync } from 'node:fs';
import { keepBusy, type Outcome } from '@spicule/execution';
import type { RunSettings } from '@spicule/inference';
import { claimComparison, lockFolder, writeComparison } from '@spicule/runs';
import { fitAsJob, packRun, storedRun, wholeRuns } from '../jobs/run-job';
import { showTally } from '../jobs/tally';
import { startCompute } from '../machine/compute';
import { type Monitor, withTidying } from '../monitor';
import { reportOrWarn } from '../reporting';
import type { Fit } from '../run/fit';
import { runIntoFolder } from '../run/into-folder';
import { type Compared, fitEach } from './fit-each';
import { modelRunFolder } from './plan';

type Common = Omit<Fit, 'settings' | 'compute'>;

/** On a cluster, the models that have not been begun are fitted side by side, each as one job. */
async function fitOnCluster(
  out: string,
  { observation, origin, options, cluster }: Common,
  all: RunSettings[],
  monitor: Monitor,
): Promise<Map<RunSettings, Outcome<null>>> {
  const outcomes = new Map<RunSettings, Outcome<null>>();
  const folderOf = ({ model }: RunSettings): string => modelRunFolder(out, model);
  const fresh = all.filter((settings) => options.overwrite || !existsSync(folderOf(settings)));
  if (!cluster || fresh.length === 0) return outcomes;
  const jobs = [];
  for (const settings of fresh) jobs.push(await packRun({ observation, origin, settings }, options));
  const runner = cluster.executor({ workload: wholeRuns, setup: { threads: 1 } });
  const tally = showTally('Models', jobs.length, monitor);
  await keepBusy(runner, jobs, async (job) => {
    const outcome = await fitAsJob(folderOf(job.settings), job, runner);
    outcomes.set(job.settings, outcome);
    tally('value' in outcome);
  }).finally(() => runner.close());
  return outcomes;
}

export function compareIntoFolder(
  out: string,
  common: Common,
  all: RunSettings[],
  monitor: Monitor,
): Promise<Compared> {
  const { resume, overwrite } = common.options;
  return withTidying(monitor, lockFolder(out), async () => {
    claimComparison(
      out,
      all.map(({ model }) => model.name),
      resume ? 'resume' : overwrite ? 'overwrite' : 'refuse',
    );
    const outcomes = await fitOnCluster(out, common, all, monitor);
    const result = await fitEach(all, monitor, async (settings, shown) => {
      const [folder, outcome] = [modelRunFolder(out, settings.model), outcomes.get(settings)];
      if (outcome) return storedRun(folder, outcome);
      const compute = await startCompute(common.options, settings, shown, common.observation);
      return runIntoFolder(folder, { ...common, settings, compute }, shown);
    });
    writeComparison(out, result);
    await reportOrWarn(out, monitor);
    return result;
  });
}

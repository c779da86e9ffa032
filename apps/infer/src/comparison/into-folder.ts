// Takes an observation to a finished comparison.
import { existsSync } from 'node:fs';
import { keepBusy, type Outcome } from '@spicule/execution';
import type { ComparisonResult, RunSettings } from '@spicule/inference';
import { claimComparison, lockFolder, writeComparison } from '@spicule/runs';
import { printable, type Progress } from '@spicule/terminal';
import { startCompute } from '../compute-options';
import { fitAsJob, packRun, storedRun, wholeRuns } from '../jobs/run-job';
import { showTally } from '../jobs/tally';
import { reportOrWarn } from '../reporting';
import { runIntoFolder, type RunRequest } from '../run';
import { fitEach, type Turn } from './fit-each';
import { modelRunFolder } from './plan';

/** The runs say the same of their common input, so each note is shown once. */
function progressOf(progress: Progress, { label, overall }: Turn, said: Set<string>): Progress {
  return {
    update: (stage, share) => progress.update(printable(`${label}: ${stage}`), share && overall(share)),
    note(text) {
      if (!said.has(text)) progress.note(text);
      said.add(text);
    },
    annotate: (text) => progress.annotate(text),
    stop: () => progress.stop(),
  };
}

type Request = Omit<RunRequest, 'settings' | 'compute'>;

/** On a cluster, the models that have not been begun are fitted side by side, each as one job. */
async function fitOnCluster(
  { observation, origin, options, cluster }: Request,
  all: RunSettings[],
  progress: Progress,
): Promise<Map<RunSettings, Outcome<null>>> {
  const outcomes = new Map<RunSettings, Outcome<null>>();
  const folderOf = ({ model }: RunSettings): string => modelRunFolder(options.out, model);
  const fresh = all.filter((own) => options.overwrite || !existsSync(folderOf(own)));
  if (!cluster || fresh.length === 0) return outcomes;
  const jobs = [];
  for (const settings of fresh) jobs.push(await packRun({ observation, origin, settings }, options));
  const runner = cluster.executor({ workload: wholeRuns, setup: { threads: 1 } });
  const tally = showTally('Models', jobs.length, progress);
  await keepBusy(runner, jobs, async (job) => {
    const outcome = await fitAsJob(folderOf(job.settings), job, runner);
    outcomes.set(job.settings, outcome);
    tally('value' in outcome);
  }).finally(() => runner.close());
  return outcomes;
}

export async function compareIntoFolder(
  request: Request,
  settings: RunSettings[],
  progress: Progress,
): Promise<ComparisonResult> {
  const { out, resume, overwrite } = request.options;
  const release = lockFolder(out);
  try {
    claimComparison(
      out,
      settings.map(({ model }) => model.name),
      resume ? 'resume' : overwrite ? 'overwrite' : 'refuse',
    );
    const said = new Set<string>();
    const outcomes = await fitOnCluster(request, settings, progress);
    const result = await fitEach(settings, async (own, turn) => {
      const [folder, outcome] = [modelRunFolder(out, own.model), outcomes.get(own)];
      if (outcome) return storedRun(folder, outcome);
      const shown = progressOf(progress, turn, said);
      const compute = await startCompute(request.options, own, shown, request.observation);
      return runIntoFolder({ ...request, settings: own, compute, folder }, shown);
    });
    writeComparison(out, result);
    await reportOrWarn(out, progress);
    return result;
  } finally {
    release();
  }
}

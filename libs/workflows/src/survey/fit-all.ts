// The coordinator's loop: each observation is read here, fitted anywhere, and stored here.
import { join } from 'node:path';
import { type Executor, keepBusy, type Outcome, runJob } from '@spicule/execution';
import {
  claimComparison,
  readSurveyRow,
  type RunFiles,
  type SurveyEntry,
  type SurveyRow,
  writeComparison,
  writeRunFiles,
  writeSurveyEntry,
} from '@spicule/runs';
import { fitEach } from '../comparison/fit-each';
import { modelRunFolder } from '../comparison/plan';
import { fitAsJob, type RunJob, storedRun } from '../jobs/run-job';
import { SILENT } from '../monitor';
import { drawReport } from '../reporting';
import type { PlannedRun } from './plan';
import type { Selection } from './reading-jobs';

export interface Fitting {
  out: string;
  settings: SurveyEntry['settings'];
  reader: Executor<Selection, Outcome<RunJob[]>>;
  runner: Executor<RunJob, Outcome<RunFiles>>;
  onRow(row: SurveyRow): void;
}

/** Replaces whatever run or comparison is in the folder. */
async function fitInto(folder: string, jobs: RunJob[], runner: Fitting['runner']): Promise<Outcome<null>> {
  writeRunFiles(folder, {});
  claimComparison(folder, [], 'overwrite');
  if (jobs.length === 1) return fitAsJob(folder, jobs[0], runner);
  const outcomes: Outcome<null>[] = [];
  for (const job of jobs)
    outcomes.push(await fitAsJob(modelRunFolder(folder, job.settings.model), job, runner));
  if (outcomes.every((outcome) => 'failure' in outcome)) return outcomes[0];
  const all = jobs.map(({ settings }) => settings);
  const result = await fitEach(all, SILENT, (settings) =>
    storedRun(modelRunFolder(folder, settings.model), outcomes[all.indexOf(settings)]),
  );
  writeComparison(folder, result);
  await drawReport(folder);
  return { value: null };
}

export function fitAll(runs: PlannedRun[], { out, settings, reader, runner, onRow }: Fitting): Promise<void> {
  return keepBusy(runner, runs, async (run) => {
    const { name, files, minutes, failure } = run;
    const jobs = failure ? { failure } : await runJob(reader, { files, minutes });
    const seed = 'value' in jobs ? jobs.value[0].settings.seed : undefined;
    const record = (status: SurveyEntry['status'], cause?: string): void =>
      writeSurveyEntry(out, name, { formatVersion: 1, ...run, status, cause, seed, settings });
    // A kill after this leaves a folder that the survey knows as its own, and as unfinished.
    record('unfinished');
    const outcome = 'failure' in jobs ? jobs : await fitInto(join(out, name), jobs.value, runner);
    if ('failure' in outcome) record('failed', outcome.failure);
    else record('done');
    onRow(readSurveyRow(out, name));
  });
}

// The coordinator's loop: each observation is read here, fitted anywhere, and stored here.
import { join } from 'node:path';
import { type Executor, keepBusy, type Outcome, runJob } from '@spicule/execution';
import { modelFolder } from '@spicule/inference';
import {
  differences,
  hasRecord,
  isFinished,
  listRuns,
  lockFolder,
  readRecord,
  readSurveyRow,
  removeResult,
  RUN_FILES,
  type RunFiles,
  runsIn,
  type SurveyEntry,
  type SurveyRow,
  writeComparison,
  writeRunFiles,
  writeSurveyEntry,
} from '@spicule/runs';
import { fitEach } from '../comparison/fit-each';
import { modelRunFolder } from '../comparison/plan';
import { type RunJob, storedRun, unpackRun } from '../jobs/run-job';
import { SILENT } from '../monitor';
import { mendReports } from '../reporting';
import { recordOf } from '../run/record';
import type { PlannedRun } from './plan';
import type { Selection } from './reading-jobs';
import { stampOfFiles } from './scan';

export interface Fitting {
  out: string;
  settings: SurveyEntry['settings'];
  reader: Executor<Selection, Outcome<RunJob[]>>;
  runner: Executor<RunJob, Outcome<RunFiles>>;
  onRow(row: SurveyRow): void;
}

export function keepResult(out: string, result: SurveyRow, reason: string): void {
  writeSurveyEntry(out, result.name, { ...result, cause: `The earlier result is kept: ${reason}` });
}

/** Whether the folder has this job's run, finished. A survey may mix back ends. */
function holdsResultOf(folder: string, job: RunJob): boolean {
  if (!hasRecord(folder, RUN_FILES.record) || !isFinished(folder)) return false;
  const [stored, asked] = [readRecord(folder), recordOf(unpackRun(job), job.observation.table)];
  return (
    stored.programVersion === asked.programVersion &&
    differences(stored, { ...asked, backend: stored.backend }).length === 0
  );
}

/**
 * Fits the jobs whose runs the folder lacks.
 * @param onReplace is called before the first new run is stored. Until then, whatever else is there stays.
 */
async function fitInto(
  folder: string,
  jobs: RunJob[],
  runner: Fitting['runner'],
  onReplace: () => void,
): Promise<Outcome<null>> {
  const folderOf = (job: RunJob): string =>
    jobs.length === 1 ? folder : modelRunFolder(folder, job.settings.model);
  const members = jobs.length === 1 ? [] : jobs.map(({ settings }) => modelFolder(settings.model.name));
  const finished = jobs.filter((job) => holdsResultOf(folderOf(job), job));
  let cleared = false;
  const clear = (): void => {
    if (cleared) return;
    cleared = true;
    onReplace();
    const kept = finished.map(folderOf);
    if (kept.length === 0) removeResult(folder);
    for (const run of runsIn(folder).map((name) => join(folder, name)))
      if (!kept.includes(run)) removeResult(run);
    if (members.length > 0) listRuns(folder, members);
  };
  const outcomes: Outcome<null>[] = [];
  for (const job of jobs) {
    const outcome = finished.includes(job) ? undefined : await runJob(runner, job);
    if (outcome && 'value' in outcome) {
      clear();
      writeRunFiles(folderOf(job), outcome.value);
    }
    outcomes.push(outcome && 'failure' in outcome ? outcome : { value: null });
  }
  if (jobs.length === 1 || outcomes.every((outcome) => 'failure' in outcome)) return outcomes[0];
  clear();
  writeComparison(
    folder,
    await fitEach(jobs, SILENT, (job) => storedRun(folderOf(job), outcomes[jobs.indexOf(job)])),
  );
  // The survey tells at its end of a report that is still missing.
  await mendReports(folder, SILENT);
  return { value: null };
}

export function fitAll(runs: PlannedRun[], { out, settings, reader, runner, onRow }: Fitting): Promise<void> {
  return keepBusy(runner, runs, async (run) => {
    const { name, files, minutes, failure } = run;
    const [folder, stamp] = [join(out, name), stampOfFiles(files)];
    const jobs = failure ? { failure } : await runJob(reader, { files, minutes });
    const seed = 'value' in jobs ? jobs.value[0].settings.seed : undefined;
    let { result } = run;
    const record = (status: SurveyEntry['status'], cause?: string): void =>
      writeSurveyEntry(out, name, { formatVersion: 1, ...run, status, cause, stamp, seed, settings });
    // A kill after this leaves a folder that the survey knows as its own, and as unfinished.
    const begin = (): void => {
      record('unfinished');
      result = undefined;
    };
    if (!result) begin();
    const release = lockFolder(folder);
    const outcome = await (
      'failure' in jobs ? Promise.resolve(jobs) : fitInto(folder, jobs.value, runner, begin)
    ).finally(release);
    if ('value' in outcome) record('done');
    else if (result) keepResult(out, result, `its files have changed, and now fail. ${outcome.failure}`);
    else record('failed', outcome.failure);
    onRow(readSurveyRow(out, name));
  });
}

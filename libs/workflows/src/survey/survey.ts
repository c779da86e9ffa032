// Takes a survey from its inputs to its table.
import { join } from 'node:path';
import { counted, setting } from '@spicule/messages';
import {
  lockFolder,
  readSurveyRow,
  readSurveyRows,
  removeFiles,
  removeResult,
  removeSurveyEntry,
  RESULT_FILES,
  SURVEY_FILES,
  type SurveyRow,
  writeFileIndex,
  writeSurveyEntry,
} from '@spicule/runs';
import { wholeRuns } from '../jobs/run-job';
import { showTally } from '../jobs/tally';
import { resolveBackend } from '../machine/auto-backend';
import { withCluster } from '../machine/cluster';
import { startLocalProcesses } from '../machine/local-processes';
import { type Monitor, withTidying } from '../monitor';
import { mendReports } from '../reporting';
import { type Options, requireInput, requireOut } from '../settings/options';
import { fitAll, keepResult } from './fit-all';
import {
  type Call,
  checkCall,
  makePlan,
  type Plan,
  readStored,
  type Stored,
  type SurveyRequest,
} from './make-plan';
import { checkSameSettings, surveyOptions, type SurveySettings } from './options';
import type { PlannedRun } from './plan';
import { preparations } from './reading-jobs';
import { writeResults, writeTable } from './results';
import { stampOfFiles } from './scan';

const TABLE_INTERVAL_MS = 60_000;

/** Takes back the rows that the plan replaces, and brings those that stay up to date with their files. */
function applyPlan(out: string, { rows, index }: Stored, { runs, outdated }: Plan, overwrite = false): void {
  writeFileIndex(out, index);
  const dropped = overwrite ? runs.flatMap(({ name }) => rows.get(name) ?? []) : [];
  if (dropped.length > 0)
    removeFiles(out, [SURVEY_FILES.table, SURVEY_FILES.netcdf, ...RESULT_FILES.survey.report]);
  for (const name of outdated) {
    removeSurveyEntry(out, name);
    rows.delete(name);
  }
  for (const row of dropped) {
    writeSurveyEntry(out, row.name, { ...row, status: 'unfinished' });
    removeResult(join(out, row.name));
    rows.delete(row.name);
  }
  for (const { name, done, result, kept, identity, files } of runs) {
    if (!done || !result) continue;
    const stamp = stampOfFiles(files);
    if (kept) keepResult(out, result, kept);
    else if (stamp !== result.stamp || result.cause)
      writeSurveyEntry(out, name, { ...result, identity, files, stamp, cause: undefined });
    else continue;
    rows.set(name, readSurveyRow(out, name));
  }
}

async function fitWaiting(
  waiting: PlannedRun[],
  { options, monitor, cluster }: SurveyRequest,
  { out, settings, rows }: { out: string; settings: SurveySettings; rows: Stored['rows'] },
): Promise<void> {
  // Beside a cluster, this machine's processes only read.
  const backend = cluster ? 'wasm' : await resolveBackend({ ...options, resume: false }, monitor);
  const readable = waiting.filter(({ failure }) => !failure).length;
  const local = await startLocalProcesses(readable, { backend, workers: options.workers });
  const tally = showTally('Fitting', waiting.length, monitor);
  let writtenMs = performance.now();
  const onRow = (row: SurveyRow): void => {
    rows.set(row.name, row);
    tally(row.status === 'done');
    if (performance.now() - writtenMs < TABLE_INTERVAL_MS) return;
    // A spreadsheet may hold the table open. The survey goes on, and tries again.
    writeTable(out, rows.values(), monitor.note);
    writtenMs = performance.now();
  };
  const setup = { threads: cluster ? 1 : local.threads };
  const runner = (cluster ?? local.cluster).executor({ workload: wholeRuns, setup });
  const reader = local.cluster.executor({ workload: preparations, setup: options });
  await fitAll(waiting, { out, settings, reader, runner, onRow }).finally(() => local.cluster.close());
}

export interface Surveyed {
  /** Those of the table: done or failed. */
  rows: SurveyRow[];
}

async function fitObservations(
  out: string,
  request: SurveyRequest,
  call: Call,
  stored: Stored,
): Promise<void> {
  const { options, monitor } = request;
  const { rows, index } = stored;
  // Reading the headers of a large survey takes long, and need not be done twice.
  const plan = await makePlan(request, call, stored).finally(
    monitor.onStop(() => writeFileIndex(out, index)),
  );
  applyPlan(out, stored, plan, options.overwrite);
  for (const { file, reason } of plan.skipped) monitor.note(`Skipped ${file}: ${reason}.`);
  const waiting = plan.runs.filter(({ done }) => !done);
  monitor.inform(
    `Found ${counted(plan.runs.length, 'observation')}, ${plan.runs.length - waiting.length} of them done already.`,
  );
  const withdraw = monitor.onStop(() => {
    writeTable(out, rows.values(), monitor.note);
    monitor.inform(
      `Stopped. The finished runs are kept: repeat the command, without ${setting('overwrite')}, to continue.`,
    );
  });
  if (waiting.length > 0)
    await fitWaiting(waiting, request, { out, settings: call.settings, rows }).finally(withdraw);
  withdraw();
  monitor.annotate();
  for (const { name } of plan.runs) {
    await mendReports(join(out, name), monitor);
    const row = readSurveyRow(out, name);
    rows.set(name, row);
    if (row.partial) monitor.fault(`${name}: ${row.cause}`);
    else if (row.status === 'done' && row.cause) monitor.note(`${name}: ${row.cause}`);
  }
}

async function runSurvey(out: string, request: SurveyRequest): Promise<Surveyed> {
  const { options, monitor } = request;
  const call = options.inputs.length > 0 ? await checkCall(request) : undefined;
  return withTidying(monitor, lockFolder(out), async () => {
    const stored = readStored(out);
    if (call) await fitObservations(out, request, call, stored);
    else {
      const rows = [...stored.rows.values()];
      checkSameSettings(out, rows, rows.find(({ status }) => status === 'done')?.settings ?? {});
      writeFileIndex(out, stored.index);
    }
    monitor.update('Drawing the survey');
    return { rows: await writeResults(out, stored.rows.values(), monitor) };
  });
}

/** Fits each observation among the inputs. Without inputs, it only writes the table and the page again. */
export async function survey(given: Options, monitor: Monitor): Promise<Surveyed> {
  const options = surveyOptions(given);
  const hasRows = (): boolean => options.out !== undefined && readSurveyRows(options.out).length > 0;
  if (options.inputs.length === 0 && !hasRows()) requireInput({ ...options, spectraOfRun: undefined });
  const out = requireOut(options);
  // Here the workers have an effect beside a cluster too: they read the files.
  return withCluster({ ...options, workers: undefined }, monitor, ({ cluster }) =>
    runSurvey(out, { options, monitor, cluster }),
  );
}

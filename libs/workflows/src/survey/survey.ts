// Takes a survey from its inputs to its table.
import { existsSync, readdirSync } from 'node:fs';
import type { Cluster } from '@spicule/execution';
import { type Catalogue, findFiles } from '@spicule/io';
import { counted, InputError, setting } from '@spicule/messages';
import {
  type FileIndex,
  lockFolder,
  readFileIndex,
  readSurveyRows,
  removeSurveyEntry,
  RUN_FILES,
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
import { type Options, requireInput, requireOut } from '../settings/request';
import { fitAll } from './fit-all';
import {
  checkSameSettings,
  surveyOptions,
  type SurveyOptions,
  type SurveySettings,
  surveySettings,
} from './options';
import { type PlannedRun, planSurvey, type SurveyPlan } from './plan';
import { preparations } from './reading-jobs';
import { writeResults, writeTable } from './results';
import { scanFiles } from './scan';

const TABLE_INTERVAL_MS = 60_000;

export interface SurveyRequest {
  options: SurveyOptions;
  monitor: Monitor;
  /** Fits in place of this machine's processes. */
  cluster?: Cluster;
}

/** What is in the survey's folder. */
interface Stored {
  index: FileIndex;
  rows: Map<string, SurveyRow>;
  names: string[];
}

export function readStored(out: string | undefined): Stored {
  if (out === undefined || !existsSync(out)) return { index: {}, rows: new Map(), names: [] };
  const index = readFileIndex(out);
  return { index, rows: new Map(readSurveyRows(out).map((row) => [row.name, row])), names: readdirSync(out) };
}

interface Call {
  files: string[];
  settings: SurveySettings;
}

/** Finds what is wrong with the call, before anything is written. */
export async function checkCall({ options, monitor }: SurveyRequest): Promise<Call> {
  const files = findFiles(options.inputs, [RUN_FILES.record, SURVEY_FILES.index]);
  return { files, settings: await surveySettings(options, monitor) };
}

export type Plan = SurveyPlan & Pick<Catalogue, 'skipped'>;

/** It writes nothing, but adds to the stored `index`. */
export async function makePlan(
  { options, monitor }: SurveyRequest,
  { files, settings }: Call,
  { index, rows, names }: Stored,
): Promise<Plan> {
  const kept = [...rows.values()].map((row) =>
    options.overwrite ? { ...row, status: 'unfinished' as const } : row,
  );
  checkSameSettings(options.out ?? '', kept, settings);
  const { observations, skipped } = await scanFiles(files, { index, workers: options.workers }, monitor);
  if (observations.length === 0)
    throw new InputError(
      `There is nothing to fit: ${skipped[0].file} was skipped, because ${skipped[0].reason}.`,
      'Name Level 2 rasters or tables of spectra.',
    );
  return { ...planSurvey(observations, options, { rows: kept, names }), skipped };
}

/** Takes back the rows that the plan replaces. Their runs' files stay until new ones come. */
function applyPlan(out: string, { rows, index }: Stored, { outdated }: Plan, overwrite = false): void {
  writeFileIndex(out, index);
  for (const name of outdated) {
    removeSurveyEntry(out, name);
    rows.delete(name);
  }
  if (!overwrite) return;
  for (const row of rows.values()) writeSurveyEntry(out, row.name, { ...row, status: 'unfinished' });
  rows.clear();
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
    writeTable(out, rows.values());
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

async function runSurvey(out: string, request: SurveyRequest): Promise<Surveyed> {
  const { options, monitor } = request;
  const call = options.inputs.length > 0 ? await checkCall(request) : undefined;
  return withTidying(monitor, lockFolder(out), async () => {
    const stored = readStored(out);
    const { rows, index } = stored;
    const withdraw = monitor.onStop(() => {
      writeFileIndex(out, index);
      writeTable(out, rows.values());
      monitor.inform(
        `Stopped. The finished runs are kept: repeat the command, without ${setting('overwrite')}, to continue.`,
      );
    });
    try {
      if (!call) {
        const all = [...rows.values()];
        checkSameSettings(out, all, all.find(({ status }) => status === 'done')?.settings ?? {});
        writeFileIndex(out, index);
      } else {
        const plan = await makePlan(request, call, stored);
        applyPlan(out, stored, plan, options.overwrite);
        for (const { file, reason } of plan.skipped) monitor.note(`Skipped ${file}: ${reason}.`);
        const waiting = plan.runs.filter(({ done }) => !done);
        monitor.inform(
          `Found ${counted(plan.runs.length, 'observation')}, ${plan.runs.length - waiting.length} of them done already.`,
        );
        if (waiting.length > 0) await fitWaiting(waiting, request, { out, settings: call.settings, rows });
      }
      monitor.annotate();
      monitor.update('Drawing the survey');
      return { rows: await writeResults(out, rows.values()) };
    } finally {
      withdraw();
    }
  });
}

/** Fits each observation among the inputs. Without inputs, it only writes the table and the page again. */
export async function survey(given: Options, monitor: Monitor): Promise<Surveyed> {
  const options = surveyOptions(given);
  if (options.out === undefined || readSurveyRows(options.out).length === 0) requireInput(options);
  const out = requireOut(options);
  // Here the workers have an effect beside a cluster too: they read the files.
  return withCluster({ ...options, workers: undefined }, monitor, ({ cluster }) =>
    runSurvey(out, { options, monitor, cluster }),
  );
}

// From a call, and what its folder holds, to what the survey will do. Nothing here writes.
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type Cluster, keepBusy, runJob } from '@spicule/execution';
import { type Catalogue, findFiles } from '@spicule/io';
import { InputError, listed } from '@spicule/messages';
import {
  checkFolder,
  checkFootprints,
  type FileIndex,
  footprintsOfReplacing,
  hasRecord,
  isEmptyFolder,
  isResultFile,
  readFileIndex,
  readRecord,
  readSurveyRows,
  RUN_FILES,
  runsIn,
  type SurveyRow,
} from '@spicule/runs';
import { startLocalProcesses } from '../machine/local-processes';
import type { Monitor } from '../monitor';
import { checkSameSettings, type SurveyOptions, type SurveySettings, surveySettings } from './options';
import { type PlannedRun, planSurvey, type SurveyPlan } from './plan';
import { digests } from './reading-jobs';
import { scanFiles, stampOfFiles } from './scan';

export interface SurveyRequest {
  options: SurveyOptions;
  monitor: Monitor;
  /** Fits in place of this machine's processes. */
  cluster?: Cluster;
}

/** What is in the survey's folder. */
export interface Stored {
  index: FileIndex;
  rows: Map<string, SurveyRow>;
  names: string[];
}

/** An empty folder takes no name: it is what a kill leaves of a row that had just begun. */
function takenNames(out: string): string[] {
  return readdirSync(out).filter((name) => !isEmptyFolder(join(out, name)));
}

export function readStored(out: string | undefined): Stored {
  if (out === undefined || !existsSync(out)) return { index: {}, rows: new Map(), names: [] };
  checkFolder(out, { kind: 'survey', existing: 'resume', inputs: [] });
  const rows = new Map(readSurveyRows(out).map((row) => [row.name, row]));
  return { index: readFileIndex(out), rows, names: takenNames(out) };
}

export interface Call {
  files: string[];
  settings: SurveySettings;
}

/** Finds what is wrong with the call. */
export async function checkCall({ options, monitor }: SurveyRequest): Promise<Call> {
  const results = new Set<string>();
  const files = findFiles(
    options.inputs,
    (path) => isResultFile(path) && Boolean(results.add(dirname(path))),
  );
  const out = options.out && join(resolve(options.out), '/');
  const elsewhere = [...results].filter((folder) => !out || !join(resolve(folder), '/').startsWith(out));
  if (elsewhere.length > 0)
    monitor.note(`Skipped the tables that Spicule wrote in ${listed(elsewhere.sort())}.`);
  return { files, settings: await surveySettings(options, monitor) };
}

function fittedSpectraSha256(folder: string): string | undefined {
  const runs = [folder, ...runsIn(folder).map((name) => join(folder, name))];
  const run = runs.find((path) => hasRecord(path, RUN_FILES.record));
  return run && readRecord(run).observationSha256;
}

/** A header can change the spectra as much as the data can. So files that were touched are read again, and compared. */
async function verifyResults(runs: PlannedRun[], { options, monitor }: SurveyRequest): Promise<void> {
  const touched = runs.filter(
    ({ result, kept, files }) => result && !kept && result.stamp !== stampOfFiles(files),
  );
  if (touched.length === 0) return;
  monitor.update('Reading the files that have changed or moved');
  const { cluster } = await startLocalProcesses(touched.length, {
    backend: 'wasm',
    workers: options.workers,
  });
  const reader = cluster.executor({ workload: digests, setup: options });
  await keepBusy(reader, touched, async (run) => {
    const outcome = await runJob(reader, { files: run.files, minutes: run.minutes });
    if ('failure' in outcome) run.kept = `its files can no longer be read. ${outcome.failure}`;
    run.done =
      'failure' in outcome || outcome.value === fittedSpectraSha256(join(options.out ?? '', run.name));
  }).finally(() => cluster.close());
}

export type Plan = SurveyPlan & Pick<Catalogue, 'skipped'>;

/** It adds to the stored `index`. */
export async function makePlan(
  request: SurveyRequest,
  { files, settings }: Call,
  stored: Stored,
): Promise<Plan> {
  const { options, monitor } = request;
  const { out, overwrite, workers, compared } = options;
  const rows = [...stored.rows.values()];
  if (!overwrite) checkSameSettings(out ?? '', rows, settings);
  const { observations, skipped } = await scanFiles(files, { index: stored.index, workers }, monitor);
  if (observations.length === 0)
    throw new InputError(
      `There is nothing to fit: ${skipped[0].file} was skipped, because ${skipped[0].reason}.`,
      'Name Level 2 rasters or tables of spectra.',
    );
  const earlier = overwrite ? rows.map((row) => ({ ...row, status: 'unfinished' as const })) : rows;
  const { runs, outdated } = planSurvey(observations, options, { rows: earlier, names: stored.names });
  if (out === undefined) return { runs, outdated, skipped };
  await verifyResults(runs, request);
  const replaced = new Set([...runs.filter(({ done }) => !done).map(({ name }) => name), ...outdated]);
  checkSameSettings(
    out,
    rows.filter(({ name }) => !replaced.has(name)),
    settings,
  );
  const models = compared?.map(({ model }) => model.name);
  checkFootprints(
    [...replaced].flatMap((name) => footprintsOfReplacing(join(out, name), models)),
    files,
  );
  return { runs, outdated, skipped };
}

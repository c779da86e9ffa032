// Takes an observation to a finished run folder, for `infer` and `demo`.
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { activeDevice } from '@spicule/devices';
import type { Cluster } from '@spicule/execution';
import { prepareInference, runInference, type RunSettings } from '@spicule/inference';
import type { Observation } from '@spicule/io';
import { platformHere, readRun, type Run, type RunRecord, type RunWriter, startRun } from '@spicule/runs';
import { printable, type Progress } from '@spicule/terminal';
import { version } from '../../../package.json';
import type { ClusterOptions } from './cluster-options';
import type { Compute, ComputeOptions } from './compute-options';
import { describePlatforms } from './platforms';
import { preloadReport, reportOrWarn } from './reporting';
import { exitOnSignal } from './signals';

export interface RunOptions extends ComputeOptions, ClusterOptions {
  out: string;
  resume?: boolean;
  overwrite?: boolean;
}

export interface RunRequest {
  observation: Observation;
  origin: Pick<RunRecord, 'inputs' | 'reading' | 'notes'>;
  options: RunOptions;
  /** By default `options.out`. */
  folder?: string;
  settings: RunSettings;
  compute: Compute;
  cluster?: Cluster;
}

/** Saves a checkpoint when the process is told to stop. Returns the function that ends the watch. */
function saveOnSignal(writer: RunWriter, { options, cluster }: RunRequest, progress: Progress): () => void {
  return exitOnSignal(async () => {
    progress.stop();
    try {
      writer.journal.save();
    } catch (error) {
      progress.note(printable(`The last simulations could not be saved. ${(error as Error).message}`));
    }
    await cluster?.close();
    writer.release();
    progress.stop();
    progress.note(printable(`Stopped. To continue, repeat the command with --out ${options.out} --resume`));
  });
}

/** A queue's workers come and go, so they count as none. */
function workerCount({ options, compute }: RunRequest): number {
  return options.queue === undefined ? (options.gpus?.length ?? compute.workers) : 0;
}

function describePlace(request: RunRequest): string {
  const { compute, settings } = request;
  const workers = workerCount(request);
  if (workers === 0) return "Simulating on the queue's workers.";
  return `Simulating on ${compute.device} (${settings.backend}), with ${workers} ${workers > 1 ? 'workers' : 'worker'}.`;
}

function recordOf(request: RunRequest, notes: string[]): Parameters<typeof startRun>[1]['record'] {
  const { origin, options, settings, compute } = request;
  const located = (path?: string): string | null => (path === undefined ? null : resolve(path));
  return {
    programVersion: version,
    ...settings,
    device: compute.device,
    workers: workerCount(request),
    ...origin,
    illumination: located(options.illumination),
    surrogate: located(options.surrogate),
    illuminationSha256: compute.illuminationSha256,
    sourceSha256: createHash('sha256').update(compute.source.values).digest('hex'),
    notes: [...origin.notes, ...notes],
  };
}

export async function runIntoFolder(request: RunRequest, progress: Progress): Promise<Run> {
  const { observation, options, settings, compute, cluster, folder = options.out } = request;
  const own = platformHere(settings.backend, compute.device);
  const problem = prepareInference(observation, settings, compute.source);
  const existing = options.resume ? 'resume' : options.overwrite ? 'overwrite' : 'refuse';
  const unordered = activeDevice().gpu && settings.backend !== 'webgpu';
  const writer = startRun(folder, {
    observation,
    record: recordOf(request, problem.notes),
    existing,
    unordered,
  });
  const endWatch = saveOnSignal(writer, request, progress);
  try {
    const notes = writer.record.startedBy === undefined ? problem.notes : writer.record.notes.slice(-1);
    for (const note of notes) progress.note(printable(`note: ${note}`));
    if (writer.finished) progress.note('note: This run had already finished.');
    else {
      const { journal } = writer;
      if (journal.size > 0) progress.note(`note: Resuming with ${journal.size} saved simulations.`);
      progress.note(describePlace(request));
      if (cluster) cluster.events.on('answer', writer.credit);
      else writer.credit(own);
      const onProgress = (stage: string, share: number): void => progress.update(stage, share);
      if (compute.workers > 1 || cluster) preloadReport();
      const result = await runInference(problem, settings, {
        workers: compute.workers,
        cluster,
        journal,
        onProgress,
      });
      journal.save();
      writer.finish(result);
    }
    const run = await readRun(folder);
    const { simulatedBy, repeatable } = run.record;
    progress.annotate();
    if (simulatedBy && (cluster || !repeatable)) progress.note(describePlatforms(simulatedBy, own));
    await reportOrWarn(folder, progress);
    return run;
  } finally {
    endWatch();
    writer.release();
  }
}

// Takes an observation to a finished run folder, for `infer` and `demo`.
import { createHash } from 'node:crypto';
import { constants } from 'node:os';
import { resolve } from 'node:path';
import { prepareInference, runInference } from '@spicule/inference';
import {
  type Observation,
  readRun,
  type Run,
  type RunRecord,
  type RunSettings,
  type RunWriter,
  startRun,
} from '@spicule/io';
import { printable, type Progress } from '@spicule/terminal';
import { version } from '../../../package.json';
import type { Compute, ComputeOptions } from './compute-options';
import { reportOrWarn } from './reporting';

export interface RunOptions extends ComputeOptions {
  out: string;
  resume?: boolean;
  overwrite?: boolean;
}

export interface RunRequest {
  observation: Observation;
  origin: Pick<RunRecord, 'inputs' | 'reading' | 'notes'>;
  options: RunOptions;
  settings: RunSettings;
  compute: Compute;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Saves a checkpoint when the process is told to stop. Returns the function that ends the watch. */
function saveOnSignal(writer: RunWriter, out: string, progress: Progress): () => void {
  const stop = (signal: NodeJS.Signals): void => {
    progress.stop();
    try {
      writer.journal.save();
    } catch (error) {
      progress.note(printable(`The last simulations could not be saved. ${(error as Error).message}`));
    }
    writer.release();
    progress.note(printable(`Stopped. To continue, repeat the command with --out ${out} --resume`));
    process.exit(128 + constants.signals[signal]);
  };
  SIGNALS.forEach((signal) => process.on(signal, stop));
  return () => SIGNALS.forEach((signal) => process.off(signal, stop));
}

function recordOf(
  { origin, options, settings, compute }: RunRequest,
  notes: string[],
): Parameters<typeof startRun>[1]['record'] {
  const located = (path?: string): string | null => (path === undefined ? null : resolve(path));
  return {
    programVersion: version,
    ...settings,
    device: compute.device,
    workers: compute.workers,
    ...origin,
    illumination: located(options.illumination),
    surrogate: located(options.surrogate),
    illuminationSha256: compute.illuminationSha256,
    sourceSha256: createHash('sha256').update(compute.source).digest('hex'),
    notes: [...origin.notes, ...notes],
  };
}

export async function runIntoFolder(request: RunRequest, progress: Progress): Promise<Run> {
  const { observation, options, settings, compute } = request;
  const problem = prepareInference(observation, settings, compute.source);
  const existing = options.resume ? 'resume' : options.overwrite ? 'overwrite' : 'refuse';
  const writer = startRun(options.out, { observation, record: recordOf(request, problem.notes), existing });
  const endWatch = saveOnSignal(writer, options.out, progress);
  try {
    for (const note of problem.notes) progress.note(`note: ${note}`);
    if (writer.finished) progress.note('note: This run had already finished.');
    else {
      const { journal } = writer;
      if (journal.size > 0) progress.note(`note: Resuming with ${journal.size} saved simulations.`);
      progress.note(
        `Simulating on ${compute.device} (${settings.backend}), with ${compute.workers} ${compute.workers > 1 ? 'workers' : 'worker'}.`,
      );
      const onProgress = (stage: string, share: number): void => progress.update(stage, share);
      const result = await runInference(problem, settings, { workers: compute.workers, journal, onProgress });
      journal.save();
      writer.finish(result);
    }
    const run = await readRun(options.out);
    await reportOrWarn(options.out, run, progress);
    return run;
  } finally {
    endWatch();
    writer.release();
  }
}

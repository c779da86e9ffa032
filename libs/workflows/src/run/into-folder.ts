// Takes an observation to a finished run folder.
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { activeDevice } from '@spicule/devices';
import { prepareInference, runInference } from '@spicule/inference';
import { counted, setting } from '@spicule/messages';
import { platformHere, readRun, type Run, startRun } from '@spicule/runs';
import { version } from '../../../../package.json';
import { type Monitor, withTidying } from '../monitor';
import { preloadReport, reportOrWarn } from '../reporting';
import type { Fit } from './fit';
import { describePlatforms } from './platforms';

/** A queue's workers come and go, so they count as none. */
function workerCount({ options, compute }: Fit): number {
  return options.queue === undefined ? (options.gpus?.length ?? compute.workers) : 0;
}

function describePlace(fit: Fit): string {
  const workers = workerCount(fit);
  if (workers === 0) return "Simulating on the queue's workers.";
  return `Simulating on ${fit.compute.device} (${fit.settings.backend}), with ${counted(workers, 'worker')}.`;
}

function recordOf(fit: Fit, notes: string[]): Parameters<typeof startRun>[1]['record'] {
  const { origin, options, settings, compute } = fit;
  const located = (path?: string): string | null => (path === undefined ? null : resolve(path));
  return {
    programVersion: version,
    ...settings,
    device: compute.device,
    workers: workerCount(fit),
    ...origin,
    illumination: located(options.illumination),
    surrogate: located(options.surrogate),
    illuminationSha256: compute.illuminationSha256,
    sourceSha256: createHash('sha256').update(compute.source.values).digest('hex'),
    notes: [...origin.notes, ...notes],
  };
}

/** Tells how to go on, if the process is stopped during `work`. */
export async function withResumeAdvice<T>(out: string, monitor: Monitor, work: () => Promise<T>): Promise<T> {
  const advice = `Stopped. To continue, repeat the command with ${setting('out', out)} ${setting('resume')}`;
  return work().finally(monitor.onStop(() => monitor.inform(advice)));
}

export async function runIntoFolder(folder: string, fit: Fit, monitor: Monitor): Promise<Run> {
  const { observation, options, settings, compute, cluster } = fit;
  const here = platformHere(settings.backend, compute.device);
  const problem = prepareInference(observation, settings, compute.source);
  const existing = options.resume ? 'resume' : options.overwrite ? 'overwrite' : 'refuse';
  const unordered = activeDevice().gpu && settings.backend !== 'webgpu';
  const writer = startRun(folder, { observation, record: recordOf(fit, problem.notes), existing, unordered });
  return withTidying(monitor, writer.release, async () => {
    const notes = writer.record.startedBy === undefined ? problem.notes : writer.record.notes.slice(-1);
    for (const note of notes) monitor.note(note);
    if (writer.finished) monitor.note('This run had already finished.');
    else {
      const { journal } = writer;
      if (journal.size > 0) monitor.note(`Resuming with ${journal.size} saved simulations.`);
      monitor.inform(describePlace(fit));
      if (cluster) cluster.events.on('answer', writer.credit);
      else writer.credit(here);
      if (compute.workers > 1 || cluster) preloadReport();
      const context = { workers: compute.workers, cluster, journal, onProgress: monitor.update };
      const result = await runInference(problem, settings, context).finally(
        monitor.onStop(() => journal.save()),
      );
      journal.save();
      writer.finish(result);
    }
    const run = await readRun(folder);
    const { simulatedBy, repeatable } = run.record;
    monitor.annotate();
    if (simulatedBy && (cluster || !repeatable)) describePlatforms(simulatedBy, here, monitor);
    await reportOrWarn(folder, monitor);
    return run;
  });
}

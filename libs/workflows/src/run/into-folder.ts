// Takes an observation to a finished run folder.
import { activeDevice } from '@spicule/devices';
import { prepareInference, runInference } from '@spicule/inference';
import { formatSpectraTable } from '@spicule/io';
import { counted, setting } from '@spicule/messages';
import { type Claim, claimFolder, platformHere, readRun, type Run, startRun } from '@spicule/runs';
import { announceCost } from '../machine/estimate';
import { type Monitor, withTidying } from '../monitor';
import { preloadReport, reportOrWarn } from '../reporting';
import type { Fit } from './fit';
import { describePlatforms } from './platforms';
import { recordOf, workerCount } from './record';

function describePlace(fit: Fit): string {
  const workers = workerCount(fit);
  if (workers === 0) return "Simulating on the queue's workers.";
  return `Simulating on ${fit.compute.device} (${fit.settings.backend}), with ${counted(workers, 'worker')}.`;
}

/** Holds the folder during `work`, and tells how to go on if the process is stopped. */
export async function withClaim<T>(
  out: string,
  claim: Claim,
  monitor: Monitor,
  work: () => Promise<T>,
): Promise<T> {
  const instead = claim.existing === 'overwrite' ? `, and without ${setting('overwrite')}` : '';
  const advice = `Stopped. To continue, repeat the command with ${setting('out', out)} ${setting('resume')}${instead}`;
  return withTidying(monitor, await claimFolder(out, claim), () =>
    work().finally(monitor.onStop(() => monitor.inform(advice))),
  );
}

/** Begins the run, or goes on with it, in a folder that the caller has claimed. */
export async function fitInFolder(
  folder: string,
  fit: Fit,
  monitor: Monitor,
  problem = prepareInference(fit.observation, fit.settings, fit.compute.source),
): Promise<Run> {
  const { settings, compute, cluster, slowItems, earlier } = fit;
  const here = platformHere(settings.backend, compute.device);
  const table = formatSpectraTable(fit.observation);
  const record = {
    ...recordOf(fit, table),
    observation: fit.observation.circumstances,
    notes: [...new Set([...fit.origin.notes, ...problem.notes])],
  };
  const unordered = activeDevice().gpu && settings.backend !== 'webgpu';
  const writer = startRun(folder, { table, record, unordered });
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
    const withdraw = monitor.onStop(() => journal.save());
    const context = {
      workers: compute.workers,
      cluster,
      slowItems,
      journal,
      earlier,
      onProgress: monitor.update,
      onNote: monitor.note,
    };
    const result = await runInference(problem, settings, context).finally(() => {
      withdraw();
      cluster?.events.off('answer', writer.credit);
    });
    journal.save();
    writer.finish(result);
  }
  const run = await readRun(folder);
  const { simulatedBy, repeatable } = run.record;
  monitor.annotate();
  if (simulatedBy && (cluster || !repeatable)) describePlatforms(simulatedBy, here, monitor);
  await reportOrWarn(folder, monitor);
  return run;
}

export async function runIntoFolder(out: string, claim: Claim, fit: Fit, monitor: Monitor): Promise<Run> {
  // What is wrong with the spectra or the settings must show before an earlier result goes.
  const problem = prepareInference(fit.observation, fit.settings, fit.compute.source);
  const records = [recordOf(fit, formatSpectraTable(fit.observation))];
  const slowItems = await announceCost(problem.experiment, fit.settings, fit.compute.workers, monitor);
  return withClaim(out, { ...claim, records }, monitor, () =>
    fitInFolder(out, { ...fit, slowItems }, monitor, problem),
  );
}

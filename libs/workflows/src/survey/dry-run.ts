// What a survey would do, and how long it would take.
import { usableWorkers, useBackend } from '@spicule/devices';
import { prepareInference } from '@spicule/inference';
import { counted, formatDuration } from '@spicule/messages';
import { unpackObservation } from '../jobs/packed-observation';
import { resolveBackend } from '../machine/auto-backend';
import { estimateSeconds, relativeCost } from '../machine/estimate';
import { defaultJobWorkers } from '../machine/workers';
import type { Monitor } from '../monitor';
import { type Options, requireInput } from '../settings/options';
import { surveyOptions, type SurveyOptions } from './options';
import type { PlannedRun } from './plan';
import { prepareRuns } from './reading-jobs';
import { checkCall, makePlan, type Plan, readStored } from './make-plan';

/** The observations that are tried, before it is taken that none can be read. */
const MOST_TRIES = 5;

/** Times simulations like those of the first observation that can be read. */
async function expectedTime(runs: PlannedRun[], options: SurveyOptions, monitor: Monitor): Promise<string> {
  const backend = await resolveBackend({ ...options, resume: false }, monitor);
  await useBackend(backend);
  const workers = usableWorkers(backend, options.workers ?? defaultJobWorkers());
  let reason = '';
  for (const run of runs.slice(0, MOST_TRIES)) {
    monitor.update('Timing a few simulations');
    try {
      let seconds = 0;
      for (const { observation, settings, source } of await prepareRuns(options, run, backend)) {
        const { experiment } = prepareInference(unpackObservation(observation), settings, source);
        seconds += relativeCost(settings.model) * (await estimateSeconds(experiment, settings, 1));
      }
      const totalS =
        seconds * (runs.length < workers ? runs.length / workers : Math.ceil(runs.length / workers));
      return `Expect about ${formatDuration(totalS)} with ${counted(workers, 'worker')} here, at about ${formatDuration(seconds)} a run on each. Dense populations take longer.`;
    } catch (error) {
      reason ||= (error as Error).message;
    }
  }
  return `There is no estimate of the time, because the first observations would fail. ${reason}`;
}

export interface Rehearsal extends Pick<Plan, 'runs' | 'skipped'> {
  /** The time to expect, in a sentence, if anything is to be fitted. */
  expectation?: string;
}

/** It writes nothing. */
export async function rehearseSurvey(given: Options, monitor: Monitor): Promise<Rehearsal> {
  requireInput(given);
  const request = { options: surveyOptions(given), monitor };
  const { runs, skipped } = await makePlan(request, await checkCall(request), readStored(given.out));
  const waiting = runs.filter(({ done, failure }) => !done && !failure);
  if (waiting.length === 0) return { runs, skipped };
  return { runs, skipped, expectation: await expectedTime(waiting, request.options, monitor) };
}

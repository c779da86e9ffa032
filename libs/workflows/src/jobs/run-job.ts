// A whole run as a job. It carries all that the run needs, and brings back its folder, so no disk need be shared.
import { resolve } from 'node:path';
import { type Executor, lengthyJobs, type Outcome, runJob, withScratchFolder } from '@spicule/execution';
import { runSettings } from '@spicule/inference';
import { sourceTableSchema } from '@spicule/model';
import { readRun, readRunFiles, type Run, type RunFiles, runRecord, writeRunFiles } from '@spicule/runs';
import { z } from 'zod';
import { SILENT } from '../monitor';
import type { Fit } from '../run/fit';
import { fitInFolder } from '../run/into-folder';
import { locatedIllumination } from '../run/record';
import { packedObservation, packObservation, unpackObservation } from './packed-observation';

const runJobSchema = z.strictObject({
  observation: packedObservation,
  origin: runRecord.pick({ inputs: true, reading: true, notes: true }),
  /** The back end is the one of the process that takes the job. */
  settings: runSettings,
  source: sourceTableSchema,
  illuminationSha256: z.string(),
  /** Only for run.json. A worker opens neither. */
  illumination: z.string().optional(),
  surrogate: z.string().optional(),
});
export type RunJob = z.infer<typeof runJobSchema>;

export function packRun({ observation, origin, settings, compute, options }: Fit): RunJob {
  return {
    observation: packObservation(observation),
    origin,
    settings,
    source: compute.source,
    illuminationSha256: compute.illuminationSha256,
    illumination: locatedIllumination(options.illumination),
    surrogate: options.surrogate && resolve(options.surrogate),
  };
}

/** All of the job but its spectra, as it is fitted on a device with so many threads. */
export function unpackRun(job: RunJob, { workers = 1, device = '' } = {}): Omit<Fit, 'observation'> {
  const { origin, settings, source, illuminationSha256, illumination, surrogate } = job;
  return {
    origin,
    settings,
    options: { illumination, surrogate },
    compute: { source, illuminationSha256, workers, device },
  };
}

/** The threads that each job may use. */
export const threadsSchema = z.int().min(1).max(1024);

export const wholeRuns = lengthyJobs<{ threads: number }, RunJob, RunFiles>({
  name: 'runs',
  schemas: {
    setup: z.strictObject({ threads: threadsSchema }),
    item: runJobSchema,
    value: z.record(z.string(), z.instanceof(Uint8Array)),
  },
  run: ({ threads }, job, { backend, device }) =>
    withScratchFolder(async (out) => {
      const fit = unpackRun(
        { ...job, settings: { ...job.settings, backend } },
        { workers: threads, device: device.name },
      );
      // A report that cannot be drawn here is missed, and drawn, where the files arrive.
      await fitInFolder(out, { ...fit, observation: unpackObservation(job.observation) }, SILENT);
      return readRunFiles(out);
    }),
});

export async function fitAsJob(
  folder: string,
  job: RunJob,
  runner: Executor<RunJob, Outcome<RunFiles>>,
): Promise<Outcome<null>> {
  const outcome = await runJob(runner, job);
  if ('failure' in outcome) return outcome;
  writeRunFiles(folder, outcome.value);
  return { value: null };
}

/** What `fitAsJob` stored, or its failure as an error. */
export function storedRun(folder: string, outcome: Outcome<null>): Promise<Run> {
  return 'failure' in outcome ? Promise.reject(new Error(outcome.failure)) : readRun(folder);
}

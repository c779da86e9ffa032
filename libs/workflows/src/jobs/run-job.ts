// A whole run as a job. It carries all that the run needs, and brings back its folder, so no disk need be shared.
import { resolve } from 'node:path';
import { type Executor, lengthyJobs, type Outcome, runJob, withScratchFolder } from '@spicule/execution';
import { sourceTableSchema } from '@spicule/forward-tensor';
import { runSettings } from '@spicule/inference';
import type { Observation } from '@spicule/io';
import { readRun, readRunFiles, type Run, type RunFiles, runRecord, writeRunFiles } from '@spicule/runs';
import { z } from 'zod';
import { type ComputeOptions, startCompute } from '../machine/compute';
import { SILENT } from '../monitor';
import { runIntoFolder } from '../run/into-folder';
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

export async function packRun(
  { observation, ...run }: { observation: Observation } & Pick<RunJob, 'origin' | 'settings'>,
  options: ComputeOptions,
): Promise<RunJob> {
  const { source, illuminationSha256 } = await startCompute(options, run.settings, SILENT, observation);
  return {
    ...run,
    observation: packObservation(observation),
    source,
    illuminationSha256,
    illumination: options.illumination && resolve(options.illumination),
    surrogate: options.surrogate && resolve(options.surrogate),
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
      const { origin, source, illuminationSha256, illumination, surrogate } = job;
      const fit = {
        observation: unpackObservation(job.observation),
        origin,
        options: { illumination, surrogate },
        settings: { ...job.settings, backend },
        compute: { source, illuminationSha256, workers: threads, device: device.name },
      };
      await runIntoFolder(out, fit, SILENT);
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

// A trial of a calibration as a job.
import { lengthyJobs } from '@spicule/execution';
import { runPlannedTrial, runSettings, trialSchema } from '@spicule/inference';
import { sourceTableSchema } from '@spicule/model';
import { z } from 'zod';
import { packedObservation, unpackObservation } from './packed-observation';
import { threadsSchema } from './run-job';

export const trials = lengthyJobs({
  name: 'trials',
  schemas: {
    setup: z.strictObject({
      observation: packedObservation,
      settings: runSettings,
      source: sourceTableSchema,
      threads: threadsSchema,
    }),
    item: z.strictObject({
      truth: z.record(z.string(), z.number()),
      key: z.tuple([z.uint32(), z.uint32()]).readonly(),
    }),
    value: trialSchema,
  },
  async run({ observation, settings, source, threads }, plan, { backend }) {
    const run = { observation: unpackObservation(observation), settings: { ...settings, backend }, source };
    const trial = await runPlannedTrial(run, plan, { workers: threads });
    // As calibration.json will hold it, with null for a z that is not a number.
    return trialSchema.parse(JSON.parse(JSON.stringify(trial)));
  },
});

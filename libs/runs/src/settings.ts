import { runSettings } from '@spicule/inference';
import { circumstancesSchema } from '@spicule/instrument';
import { z } from 'zod';

/** What a simulation's bytes depend on, besides its parameters and key. `node` is the major version. */
const platform = z.object({ backend: runSettings.shape.backend, device: z.string(), node: z.int() });
export type Platform = z.infer<typeof platform>;

export const RUN_FORMAT_VERSION = 3;

/** run.json */
export const runRecord = runSettings.extend({
  formatVersion: z.int().min(1).max(RUN_FORMAT_VERSION),
  programVersion: z.string(),
  /** The earlier version that read the spectra, if this one took over its unfinished run. */
  startedBy: z.string().optional(),
  device: z.string(),
  /** 0 with a queue. */
  workers: z.int(),
  /** Everything that has simulated for the run, across interruptions. Early runs lack this and `repeatable`. */
  simulatedBy: z.array(platform).optional(),
  /** All of it was like the process that ran the sampler, so the same bytes are promised. */
  repeatable: z.boolean().optional(),
  inputs: z.array(z.string()),
  /** When and where the spectra were observed, if they say. */
  observation: circumstancesSchema.optional(),
  /** How the inputs were read: the options of that name, where they were given. */
  reading: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
  illumination: z.string().nullable(),
  surrogate: z.string().nullable(),
  observationSha256: z.string(),
  illuminationSha256: z.string(),
  /** Of the tabulated J̄. */
  sourceSha256: z.string(),
  /** What was dropped, converted, measured or assumed. */
  notes: z.array(z.string()),
});
export type RunRecord = z.infer<typeof runRecord>;

import { z } from 'zod';

const truthRank = z.object({
  /** The posterior's weight below the truth. */
  rank: z.number(),
  /** (mean − truth) / sd. JSON has null for it where the posterior is one point. */
  z: z.number().nullable(),
  sd: z.number(),
});

export const trialSchema = z.object({
  /** Which trial of which seed it was. Releases before 0.5.0 did not say. */
  seed: z.number().optional(),
  index: z.int().optional(),
  truth: z.record(z.string(), z.number()),
  coordinates: z.record(z.string(), truthRank),
  warnings: z.array(z.string()),
});

/** calibration.json */
export const calibrationSchema = z.object({
  formatVersion: z.literal(1),
  seed: z.number(),
  trials: z.array(trialSchema).min(1),
  /** For each free coordinate, and for `all` of them: the share of intervals that hold the truth, and ranks by tenth. */
  coverage: z.record(
    z.string(),
    z.object({ within50: z.number(), within90: z.number(), ranks: z.array(z.number()) }),
  ),
});
export type Calibration = z.infer<typeof calibrationSchema>;

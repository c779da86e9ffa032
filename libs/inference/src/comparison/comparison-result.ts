// What a comparison of models finds.
import { z } from 'zod';
import { estimateSchema, type Posterior, type Summary } from '../run-result';

const rankedModel = z.object({
  name: z.string(),
  log_evidence: z.number(),
  log_evidence_sd: z.number(),
  /** By the evidence, with all models equally likely beforehand. */
  probability: z.number(),
  /** Its share of the combined posterior. */
  weight: z.number(),
  /** It passed the test of fit. */
  fits: z.boolean(),
  /** How many parameters the data constrain. The evidence falls by this much for each e-fold of prior width. */
  effective_parameters: z.number(),
  probability_narrow_priors: z.number(),
  probability_wide_priors: z.number(),
  /** The shared quantities under this model. */
  estimates: z.record(z.string(), estimateSchema),
});
export type RankedModel = z.infer<typeof rankedModel>;

/** What the data say of a parameter that the paper's model lacks. */
const partVerdict = z.object({
  name: z.string(),
  model: z.string(),
  /** The value at which it has no effect. */
  off: z.number(),
  verdict: z.enum(['demanded', 'limited', 'unseen']),
  /** The posterior density there, over the prior's: the odds for leaving it out. */
  odds_off: z.number(),
  estimate: estimateSchema,
  /** How far it moves each headline quantity, in that quantity's standard deviations. */
  shifts: z.record(z.string(), z.number()),
});
export type PartVerdict = z.infer<typeof partVerdict>;

/** comparison.json */
export const comparisonSchema = z.object({
  formatVersion: z.literal(1),
  /** The most probable first. */
  models: z.array(rankedModel).min(1),
  failed: z.array(z.object({ name: z.string(), cause: z.string() })),
  parts: z.array(partVerdict),
});
export type Comparison = z.infer<typeof comparisonSchema>;

export interface ComparisonResult {
  comparison: Comparison;
  /** Of the quantities that all models share. */
  posterior: Posterior;
  summary: Summary;
}

/** A model's name, which its file may choose freely, as the name of its run folder. */
export const modelFolder = (name: string): string => name.replace(/[^\p{L}\p{N}_-]+/gu, '-');

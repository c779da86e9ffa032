// What a finished run holds.
import { CHANGES } from '@spicule/forward-tensor';
import { instrumentViewSchema } from '@spicule/instrument';
import { type Model, storedPriors } from '@spicule/model';
import { z } from 'zod';
import type { KeptSimulations } from './kept-simulations';

const numbers = z.array(z.number());
const matrix = z.array(numbers);

export const estimateSchema = z.object({
  mean: z.number(),
  sd: z.number(),
  q05: z.number(),
  q50: z.number(),
  q95: z.number(),
});
export type Estimate = z.infer<typeof estimateSchema>;

/** A fixed quantity that is computed from free ones differs by rounding errors. */
export const varies = ({ mean, sd }: Estimate): boolean => sd > 1e-12 * Math.abs(mean);

const warning = z.object({
  code: z.enum([
    'stalled',
    'unconstrained',
    'prior-edge',
    'low-ess',
    'optically-thick',
    'model-mismatch',
    'correlated-profiles',
    'rival-solution',
    'doubtful-spectra',
  ]),
  message: z.string(),
});
export type Warning = z.infer<typeof warning>;

const quote = z.union([
  z.object({ kind: z.enum(['value', 'prior']) }),
  z.object({ kind: z.enum(['upper-limit', 'lower-limit']), limit: z.number() }),
]);
export type Quote = z.infer<typeof quote>;

/** summary.json */
export const summarySchema = z.object({
  parameters: z.record(z.string(), estimateSchema),
  derived: z.record(z.string(), estimateSchema),
  /** What the data measure of each free quantity. */
  quote: z.record(z.string(), quote).optional(),
  simulations: z.number(),
  seconds: z.number(),
  ess: z.number(),
  /** ln of the density of the observed summaries under the model, and its standard error. */
  log_evidence: z.number().optional(),
  log_evidence_sd: z.number().optional(),
  /** Where the posterior has several, the largest first. */
  modes: z
    .array(
      z.object({
        share: z.number(),
        parameters: z.record(z.string(), estimateSchema),
        derived: z.record(z.string(), estimateSchema),
      }),
    )
    .optional(),
  /** The share of the last rows, in which the added parts are off. */
  plain_weight: z.number().optional(),
  /** Of a run that went on to two populations, the most probable first. */
  models: z
    .array(
      z.object({ name: z.string(), log_evidence: z.number(), probability: z.number(), weight: z.number() }),
    )
    .optional(),
  warnings: z.array(warning),
});
export type Summary = z.infer<typeof summarySchema>;

export const FEATURE_NAMES = ['intensity', 'width', 'centroid', 'peaks', 'reversal'] as const;
export type FeatureName = (typeof FEATURE_NAMES)[number];

/** An observed curve, and the 5%, 50% and 95% points of the replicates' at each of its places. */
const band = z.object({ observed: numbers, low: numbers, median: numbers, high: numbers });
export type Band = z.infer<typeof band>;

const predictiveCheck = z.object({
  replicates: z.number(),
  /** The share of replicates whose worst score is as bad as the observation's. */
  pValue: z.number(),
  /** A score above this fails. */
  threshold: z.number(),
  /** A feature's curve is its quantiles at these levels. The mean profile's is its intensity by wavelength. */
  levels: numbers,
  tests: z.array(
    band.extend({
      heightMm: z.number(),
      feature: z.enum([...FEATURE_NAMES, 'mean_profile']),
      score: z.number(),
      failed: z.boolean(),
    }),
  ),
});
export type PredictiveCheck = z.infer<typeof predictiveCheck>;

const changeCheck = z.object({
  lagsS: numbers,
  /** The root mean square change at each lag, averaged over some heights. */
  curves: z.array(band.extend({ feature: z.enum(CHANGES), heightsMm: numbers })),
  /** Mg II k at one height and place: [time][wavelength] */
  stretch: z.object({
    heightMm: z.number(),
    timesS: numbers,
    offsetsA: numbers,
    observed: matrix,
    replicate: matrix,
  }),
});
export type ChangeCheck = z.infer<typeof changeCheck>;

/** [forest][wavelength], with and without noise. */
const syntheticProfiles = z.object({ heightMm: z.number(), noisy: matrix, clean: matrix });

/** diagnostics.json */
export const diagnosticsSchema = z.object({
  /** Defaults included. */
  priors: storedPriors,
  noise: z.object({ gain: z.number(), floor: z.number(), taps: numbers }),
  exposuresPerForest: z.number(),
  /** The guided search: the best χ² per summary, and ln of the region's volume over the prior's. */
  rounds: z.array(z.object({ simulations: z.number(), misfit: z.number(), logVolume: z.number() })),
  generations: z.array(
    z.object({ simulations: z.number(), tolerance: z.number(), acceptance: z.number(), ess: z.number() }),
  ),
  fit: z
    .object({ chiSquare: z.number(), degrees: z.number(), pValue: z.number(), widening: z.number() })
    .optional(),
  check: predictiveCheck,
  /** Of a forest that evolves. */
  change: changeCheck.optional(),
  /** The mean profiles of some of the check's replicates: [replicate][height][wavelength] */
  predicted: z.array(matrix).optional(),
  /** One profile of each of those replicates at each height. */
  predictedSingles: z.array(matrix).optional(),
  /** [height][component][wavelength] */
  eigenprofiles: z.array(matrix),
  /** `low` is 2″ above the chromosphere. */
  bestFit: z.object({
    parameters: z.record(z.string(), z.number()),
    profiles: z.array(syntheticProfiles),
    low: syntheticProfiles,
  }),
  /** Under the `nlte` lighting, at the best fit. */
  lightShares: z
    .array(z.object({ heightMm: z.number(), disc: z.number(), neighbours: z.number(), thermal: z.number() }))
    .optional(),
  slit: z.object({ heightsMm: numbers, intensities: z.array(z.array(z.number().nullable())) }).optional(),
  instrumentView: instrumentViewSchema.optional(),
});
export type Diagnostics = z.infer<typeof diagnosticsSchema>;

export const warn = (condition: boolean, code: Warning['code'], message: string): Warning[] =>
  condition ? [{ code, message }] : [];

/** posterior.csv, by column. */
export interface Posterior {
  weights: number[];
  parameters: Record<string, number[]>;
  derived: Record<string, number[]>;
}

/** The parameters in one row. */
export function particleAt({ parameters }: Posterior, row: number): Record<string, number> {
  return Object.fromEntries(Object.entries(parameters).map(([name, column]) => [name, column[row]]));
}

export interface RunResult {
  posterior: Posterior;
  summary: Summary;
  diagnostics: Diagnostics;
  /** From the guided method, when it has just run. */
  kept?: KeptSimulations;
  /** In the order of `summary.models`. The posterior may then be their mixture, whose rows are of no one model. */
  fits?: ModelFit[];
}

export interface ModelFit extends Pick<RunResult, 'posterior' | 'summary' | 'diagnostics'> {
  model: Model;
}

/** A guided run that stalled may be wrong in any way, so it has no result. The paper's method is then only too wide. */
export function isUnsettled({ warnings, log_evidence }: Summary): boolean {
  return log_evidence !== undefined && warnings.some(({ code }) => code === 'stalled');
}

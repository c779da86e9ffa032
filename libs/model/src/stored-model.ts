// A model and its priors, as run folders and workers get them.
import { z } from 'zod';
import { PROPERTIES } from './families/family';
import { LIGHTING_NAMES } from './lighting/lighting';
import { MAX_POPULATIONS, type Model } from './model';
import { priorChoice } from './prior-choice';
import { recordedPart } from './user-parts/recorded-part';

export const forEach = <Key extends string, Schema>(
  keys: readonly Key[],
  schema: (key: Key) => Schema,
): Record<Key, Schema> => Object.fromEntries(keys.map((key) => [key, schema(key)])) as Record<Key, Schema>;

/** Takes any name, so that a run opens in a build that lacks one of its parts. */
export const storedPriors = z.record(z.string(), priorChoice);

export const storedModel = z.object({
  name: z.string(),
  populations: z
    .array(z.object({ ...forEach(PROPERTIES, () => z.string()), laws: z.array(z.string()) }))
    .min(1)
    .max(MAX_POPULATIONS),
  lighting: z.enum(LIGHTING_NAMES).optional(),
  priors: storedPriors,
  evolves: z.boolean().optional(),
  plainForest: z.boolean().optional(),
  parts: z.array(recordedPart).optional(),
}) satisfies z.ZodType<Model>;

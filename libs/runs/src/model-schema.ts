// Models and priors, as files hold them.
import {
  familiesOf,
  forEach,
  lawsOf,
  LIGHTING_NAMES,
  MAX_POPULATIONS,
  type Model,
  PAPER_MODEL,
  PAPER_POPULATION,
  priorChoice,
  type PriorChoices,
  priorNames,
  PROPERTIES,
  type Property,
  type RecordedPart,
  recordedPart,
} from '@spicule/model';
import { z } from 'zod';
import { keyword } from './typed-values';

const priorsOf = (model: Model): z.ZodObject =>
  z.strictObject(forEach(priorNames(model), () => priorChoice.optional()));

/** Lists the built-in names, so that editors can offer them. Which others there are depends on the model's parts. */
export const typedPriors = priorsOf(PAPER_MODEL).catchall(priorChoice) as z.ZodType<PriorChoices>;

/** Paths of modules, or parts as a run's model holds them. */
const modules = z
  .array(
    z.union([z.string().min(1), recordedPart], 'expected the path of a module'),
    'expected a list of files, as in ["mine.mjs"]',
  )
  .default([]);

/** This much of a model file is read first, since the names in the rest may be those of its parts. */
export const namedModules = z.object({ parts: modules });

const namesOf = (parts: { name: string }[]): string[] => parts.map(({ name }) => name);

/** A model file. What it leaves out is as in the paper. */
export function typedModel(
  parts: RecordedPart[],
): z.ZodType<
  Pick<Model, 'populations' | 'lighting' | 'priors' | 'evolves' | 'plainForest'> & { name?: string }
> {
  const model = { ...PAPER_MODEL, parts };
  const typedFamily = (property: Property): z.ZodDefault<z.ZodType<string>> =>
    keyword(namesOf(familiesOf(model, property))).default(PAPER_POPULATION[property]);
  return z.strictObject({
    formatVersion: z.literal(1).optional(),
    name: z.string().min(1).max(100).optional(),
    parts: modules,
    evolves: z.boolean().optional(),
    plainForest: z.boolean().optional(),
    populations: z
      .array(
        z.strictObject({
          ...forEach(PROPERTIES, typedFamily),
          laws: z
            .array(keyword(namesOf(lawsOf(model))))
            .refine((laws) => new Set(laws).size === laws.length, 'a law is named twice')
            .default([]),
        }),
      )
      .min(1)
      .max(MAX_POPULATIONS)
      .default([PAPER_POPULATION]),
    lighting: keyword(LIGHTING_NAMES).optional(),
    priors: (priorsOf(model) as z.ZodType<PriorChoices>).default({}),
  });
}

// Models and priors, as files hold them.
import {
  familiesOf,
  forEach,
  LAWS,
  MAX_POPULATIONS,
  PAPER_POPULATION,
  possibleNames,
  priorChoice,
  type PriorChoices,
  PROPERTIES,
  type Property,
} from '@spicule/model';
import { z } from 'zod';

/** Lists the names, so that editors and error messages can offer them. */
export const typedPriors = z.strictObject(
  forEach(possibleNames('prior'), () => priorChoice.optional()),
) as z.ZodType<PriorChoices>;

const namesOf = (parts: { name: string }[]): string[] => parts.map(({ name }) => name);
const typedFamily = (property: Property): z.ZodDefault<z.ZodType<string>> =>
  z.enum(namesOf(familiesOf(property))).default(PAPER_POPULATION[property]);

/** A model file. What it leaves out is as in the paper. */
export const typedModel = z.strictObject({
  formatVersion: z.literal(1).optional(),
  name: z.string().min(1).max(100).optional(),
  populations: z
    .array(
      z.strictObject({
        ...forEach(PROPERTIES, typedFamily),
        laws: z
          .array(z.enum(namesOf(LAWS)))
          .refine((laws) => new Set(laws).size === laws.length, 'a law is named twice')
          .default([]),
      }),
    )
    .min(1)
    .max(MAX_POPULATIONS)
    .default([PAPER_POPULATION]),
  priors: typedPriors.default({}),
});

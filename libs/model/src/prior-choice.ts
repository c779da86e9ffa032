import { z } from 'zod';
import type { PriorChoice } from './part';

export const priorChoice = z
  .union(
    [
      z.number(),
      z
        .strictObject({ min: z.number(), max: z.number() })
        .refine(({ min, max }) => min < max, 'min must be below max'),
      z.strictObject({ mean: z.number(), sd: z.number().positive() }),
      z.strictObject({ value: z.number(), error: z.number().positive() }),
    ],
    'expected a number, {"min": …, "max": …}, {"value": …, "error": …} or {"mean": …, "sd": …}',
  )
  .meta({ id: 'prior' });

/** The numbers in a choice that are values of its coordinate. */
export function valuesIn(choice: PriorChoice): number[] {
  if (typeof choice === 'number') return [choice];
  return 'min' in choice ? [choice.min, choice.max] : ['mean' in choice ? choice.mean : choice.value];
}

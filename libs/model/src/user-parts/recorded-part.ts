// A user's part as plain JSON. It is stored with a run and sent to workers, so that neither needs the user's code.
import { createHash } from 'node:crypto';
import { inputsOf, recordingSchema } from '@spicule/formula';
import { memoised } from '@spicule/numerics';
import { z } from 'zod';
import { PROPERTIES } from '../families/family';
import { type Part, TRANSFORMS } from '../part';
import { priorChoice, valuesIn } from '../prior-choice';
import { familyOfTable, quantileTableSchema } from './quantile-table';
import { DRAW_KINDS, lawInputNames, lawOfRecording, MOST_DRAWS, PLASMA_NAMES } from './recorded-law';

const text = z.string().regex(/^\P{Cc}{1,200}$/u, 'expected a short text on one line');

export const partName = z
  .string()
  .regex(/^[a-z][\w-]{0,59}$/i, 'expected a name of letters, digits, - and _');

/** It becomes a column, a netCDF variable and a word on the command line. */
export const parameterName = z.string().regex(/^[a-z]\w{0,59}$/i, 'expected a name of letters, digits and _');

export const parameterFields = z.strictObject({
  words: text,
  symbol: text,
  latex: text,
  unit: text.optional(),
  published: z.number().optional(),
  limits: z.tuple([z.float32(), z.float32()], 'expected the least and the greatest value, as in [0, 5]'),
  example: z.number(),
  prior: priorChoice.optional(),
  transform: z.enum(Object.keys(TRANSFORMS) as (keyof typeof TRANSFORMS)[]).optional(),
});

const parameter = parameterFields.superRefine(
  ({ limits: [least, most], example, prior, transform }, context) => {
    const refuse = (field: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [field], message });
    const outside = (value: number): boolean => value < least || value > most;
    if (least >= most) refuse('limits', 'the first must be below the second');
    if (outside(example)) refuse('example', 'it is outside the limits');
    if (prior !== undefined && valuesIn(prior).some(outside))
      refuse('prior', 'it reaches outside the limits');
    if (least <= 0 && (transform ?? 'linear') !== 'linear') refuse('transform', 'it needs limits above 0');
  },
);

export const recordedParameters = z.record(parameterName, parameter);

const common = { formatVersion: z.literal(1), name: partName, parameters: recordedParameters };

const recordedLaw = z
  .strictObject({
    ...common,
    kind: z.literal('law'),
    mayDescend: z.boolean(),
    actsAtExample: z.boolean(),
    /** The random numbers that it takes for each spicule, in order. */
    draws: z.array(z.enum(DRAW_KINDS)).max(MOST_DRAWS, `it takes more than ${MOST_DRAWS} random numbers`),
    formulas: recordingSchema,
  })
  .refine((law) => {
    const known = lawInputNames(law);
    return (
      inputsOf(law.formulas).every((name) => known.includes(name)) &&
      Object.keys(law.formulas.results).every((name) => PLASMA_NAMES.some((field) => field === name))
    );
  }, 'its formulas name something that a law does not have');

const recordedFamily = z
  .strictObject({
    ...common,
    kind: z.literal('family'),
    property: z.enum(PROPERTIES),
    table: quantileTableSchema,
  })
  .refine(
    ({ parameters, table }) => table.axes.length === Object.keys(parameters).length,
    'its table needs an axis for each parameter',
  );

export const recordedPart = z.discriminatedUnion('kind', [recordedLaw, recordedFamily]);
export type RecordedPart = z.infer<typeof recordedPart>;

/** The same record gives the same part, which a simulation may ask for many times. */
export const partOf = memoised((recorded: RecordedPart): Part =>
  recorded.kind === 'law' ? lawOfRecording(recorded) : familyOfTable(recorded),
);

/** JSON for people to read, in which a part's formulas or table stand as a short hash. */
export function abridgedJson(value: unknown): string | undefined {
  return JSON.stringify(value, (key, content) =>
    key === 'formulas' || key === 'table'
      ? createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 8)
      : content,
  );
}

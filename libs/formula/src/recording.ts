// Formulas as plain JSON, which can be stored and sent, and holds no code.
import { normalCdf } from '@spicule/numerics';
import { z } from 'zod';
import { stepsOf } from './evaluate';
import {
  abs,
  type Arithmetic,
  erf,
  exp,
  floor,
  ifLess,
  log,
  max,
  min,
  type Real,
  real,
  sin,
  sqrt,
} from './real';

/** The operations that a recording may hold, with their numbers of operands. None can read a table or memory. */
const OPERAND_COUNTS = {
  ...{ add: 2, subtract: 2, multiply: 2, divide: 2, min: 2, max: 2, ifLess: 4 },
  ...{ abs: 1, floor: 1, sqrt: 1, exp: 1, log: 1, sin: 1, erf: 1 },
};
type Pure = keyof typeof OPERAND_COUNTS;

/** A constant, a named input, or an operation on earlier steps, which are given by their places. */
type Step = number | string | [Pure, ...number[]];

export interface Recording {
  steps: Step[];
  /** The place of each result among the steps. */
  results: Record<string, number>;
}

/** Each back end writes code for every step. */
const MOST_STEPS = 3000;
const place = z.int().min(0);

export const recordingSchema: z.ZodType<Recording> = z
  .strictObject({
    steps: z
      .array(
        z.union([z.float32(), z.string(), z.tuple([z.enum(Object.keys(OPERAND_COUNTS) as Pure[])], place)]),
      )
      .max(MOST_STEPS, `the formulas have more than ${MOST_STEPS} steps`),
    results: z.record(z.string(), place),
  })
  .refine(
    ({ steps, results }) =>
      Object.values(results).every((at) => at < steps.length) &&
      steps.every((step, at) => {
        if (!Array.isArray(step)) return true;
        const [operation, ...operands] = step;
        return operands.length === OPERAND_COUNTS[operation] && operands.every((operand) => operand < at);
      }),
    'a step lacks an operand',
  );

/** @param formulas made from constants and from `input.value` */
export function record(formulas: Record<string, Real>): Recording {
  const places = new Map(stepsOf(Object.values(formulas)).map((step, at) => [step, at]));
  const placeOf = (step: Real): number => places.get(step) as number;
  return {
    steps: [...places.keys()].map(({ operation, operands, details }): Step =>
      operation === 'constant' || operation === 'value'
        ? details[0]
        : [operation as Pure, ...operands.map(placeOf)],
    ),
    results: Object.fromEntries(Object.entries(formulas).map(([name, formula]) => [name, placeOf(formula)])),
  };
}

export const inputsOf = ({ steps }: Recording): string[] => steps.filter((step) => typeof step === 'string');

type Player<T> = (recording: Recording, inputs: Record<string, T>) => Record<string, T>;

function playerOf<T>(arithmetic: Pick<Arithmetic<T>, Pure | 'constant'>): Player<T> {
  return ({ steps, results }, inputs) => {
    const values: T[] = [];
    for (const step of steps) {
      if (typeof step === 'number') values.push(arithmetic.constant(step));
      else if (typeof step === 'string') values.push(inputs[step]);
      else {
        const [operation, ...operands] = step;
        values.push((arithmetic[operation] as (...all: T[]) => T)(...operands.map((at) => values[at])));
      }
    }
    return Object.fromEntries(Object.entries(results).map(([name, at]) => [name, values[at]]));
  };
}

/** The formulas again, of other inputs. Zeros and ones drop out, as if they had been written for those. */
export const replay = playerOf<Real>({
  constant: real,
  add: (a, b) => a.plus(b),
  subtract: (a, b) => a.minus(b),
  multiply: (a, b) => a.times(b),
  divide: (a, b) => a.over(b),
  ...{ min, max, ifLess, abs, floor, sqrt, exp, log, sin, erf },
});

/** Their values at one point, in double precision. */
export const compute = playerOf<number>({
  constant: (value) => value,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  min: Math.min,
  max: Math.max,
  ifLess: (a, b, then, otherwise) => (a < b ? then : otherwise),
  abs: Math.abs,
  floor: Math.floor,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  erf: (x) => 2 * normalCdf(Math.SQRT2 * x) - 1,
});

// From the default export of a user's module to recorded parts. This is the only place that runs the user's code.
import * as formula from '@spicule/formula';
import { quote, suggest } from '@spicule/messages';
import { logGamma, normalCdf, normalQuantile } from '@spicule/numerics';
import { z } from 'zod';
import { family, PROPERTIES } from '../families/family';
import { law } from '../laws/law';
import type { Parameter } from '../part';
import { PartMistake, strictly } from './mistake';
import { type DeclaredLaw, recordLaw } from './record-law';
import {
  parameterFields,
  partName,
  recordedParameters,
  type RecordedPart,
  recordedPart,
} from './recorded-part';
import { type DeclaredFamily, tabulateFamily } from './tabulate-family';

const {
  real,
  abs,
  floor,
  sqrt,
  exp,
  log,
  sin,
  cos,
  erf,
  min,
  max,
  ifLess,
  hypot,
  dot,
  polynomial,
  complement,
} = formula;

/** What a module is given. */
const TOOLS = {
  ...{ law, family },
  ...{
    real,
    abs,
    floor,
    sqrt,
    exp,
    log,
    sin,
    cos,
    erf,
    min,
    max,
    ifLess,
    hypot,
    dot,
    polynomial,
    complement,
  },
  ...{ normalQuantile, normalCdf, logGamma },
};

const MANUAL = 'Correct it. docs/add-a-model.md has examples.';
const REMEDIES = {
  law: 'Correct it. The numbers in act are formulas, as in a.times(2); a plain number becomes one by real(2).',
  family: 'Correct it. A family computes with plain numbers, as in Math.exp(a * b).',
};

const aFunction = <Declared>(): z.ZodType<Declared> =>
  z.custom<Declared>((value) => typeof value === 'function', 'expected a function');

const common = {
  name: partName,
  parameters: z
    .record(z.string(), parameterFields.partial({ words: true, symbol: true, latex: true }))
    .default({}),
};
const declaredLaw = z.strictObject({
  ...common,
  mayDescend: z.boolean().optional(),
  act: aFunction<DeclaredLaw['act']>(),
});
const declaredFamily = z.strictObject({
  ...common,
  property: z.enum(PROPERTIES),
  distribution: aFunction<DeclaredFamily['distribution']>(),
});

function checked<T>(schema: z.ZodType<T>, content: unknown): T {
  const { data, error } = schema.safeParse(content);
  if (!error) return data;
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
  const at = issue.path.length > 0 ? `At ${issue.path.join('.')}: ` : '';
  if (issue.code !== 'unrecognized_keys')
    throw new PartMistake(
      `${at}${(issue.code === 'invalid_key' ? issue.issues[0] : issue).message}.`,
      MANUAL,
    );
  const keys = Object.keys((at ? parameterFields : (schema as unknown as z.ZodObject)).shape);
  throw new PartMistake(`${at}There is no key ${quote(issue.keys[0])}.`, suggest(issue.keys[0], keys));
}

/** A parameter's name stands in for the words and symbols that it lacks. */
function completed(declared: z.infer<typeof common.parameters>): Record<string, Parameter> {
  const parameters = Object.entries(declared).map(
    ([name, { words = name, symbol = name, latex, ...rest }]) => [
      name,
      { words, symbol, latex: latex ?? `\\mathrm{${name.replaceAll('_', '\\_')}}`, ...rest },
    ],
  );
  return checked(z.object({ parameters: recordedParameters }), { parameters: Object.fromEntries(parameters) })
    .parameters;
}

function recordPart(declared: unknown, kind: RecordedPart['kind']): RecordedPart {
  const part = kind === 'law' ? checked(declaredLaw, declared) : checked(declaredFamily, declared);
  const parameters = completed(part.parameters);
  const recorded =
    'act' in part ? recordLaw({ ...part, parameters }) : tabulateFamily({ ...part, parameters });
  return checked(recordedPart, { formatVersion: 1, kind, ...recorded });
}

function asMistake(error: unknown, remedy: string): PartMistake {
  if (error instanceof PartMistake) return error;
  return new PartMistake(String((error as Error)?.message ?? error).replace(/\.?$/, '.'), remedy, {
    cause: error,
  });
}

/** Throws nothing but a `PartMistake`. */
export async function recordParts(declare: unknown): Promise<RecordedPart[]> {
  const shape = 'Write export default ({ law, exp }) => [law({ … })].';
  if (typeof declare !== 'function') throw new PartMistake('Its default export is not a function.', shape);
  let declared: unknown;
  try {
    declared = await declare(strictly(TOOLS, 'among the functions that a module is given'));
  } catch (error) {
    throw asMistake(error, MANUAL);
  }
  if (!Array.isArray(declared) || declared.length === 0)
    throw new PartMistake('Its function returns no list of parts.', shape);
  return declared.map((part, index) => {
    const kind = part?.property || part?.distribution ? 'family' : 'law';
    try {
      return recordPart(part, kind);
    } catch (error) {
      const name = typeof part?.name === 'string' ? `the ${kind} ${quote(part.name)}` : `part ${index + 1}`;
      throw Object.assign(asMistake(error, REMEDIES[kind]), { part: name });
    }
  });
}

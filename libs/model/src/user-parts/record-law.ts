// Runs a user's `act` on placeholders, and keeps the formulas that it makes of them.
import { input, inputsOf, Real, real, record } from '@spicule/formula';
import { quote, suggest } from '@spicule/messages';
import type { Law, Place, Plasma } from '../laws/law';
import { PartMistake, strictly } from './mistake';
import {
  componentInput,
  drawInput,
  parameterInput,
  PLACE_NAMES,
  PLASMA_NAMES,
  type RecordedLaw,
  VECTOR_NAMES,
} from './recorded-law';
import { tryLaw } from './try-law';

export type DeclaredLaw = Pick<Law, 'name' | 'parameters' | 'act'> & { mayDescend?: boolean };

const RETURN_REMEDY = 'Return what the law changes, as in ({ flowKms: flowKms.times(2) }).';

function placeholders(
  names: readonly string[],
  inputName = (name: string): string => name,
): Record<string, Real> {
  return Object.fromEntries(names.map((name) => [name, input.value(inputName(name))]));
}

function checkedChanges(changes: unknown): Record<string, Real> {
  if (typeof changes !== 'object' || changes instanceof Real || Object.keys(changes ?? {}).length === 0)
    throw new PartMistake('act returns nothing of the plasma.', RETURN_REMEDY);
  return Object.fromEntries(
    Object.entries(changes as object).map(([name, value]) => {
      if (!PLASMA_NAMES.some((known) => known === name))
        throw new PartMistake(
          `act returns ${quote(name)}, which the plasma does not have.`,
          suggest(name, PLASMA_NAMES),
        );
      if (!(value instanceof Real) && !Number.isFinite(value))
        throw new PartMistake(`act returns a ${name} that is no formula.`, RETURN_REMEDY);
      return [name, real(value)];
    }),
  );
}

function formulasOf({ parameters, act }: DeclaredLaw): Pick<RecordedLaw, 'draws' | 'formulas'> {
  const draws: RecordedLaw['draws'] = [];
  const drawing = (kind: RecordedLaw['draws'][number]) => (): Real =>
    input.value(drawInput(draws.push(kind) - 1));
  const vectors = VECTOR_NAMES.map((vector) => [
    vector,
    [0, 1, 2].map((axis) => input.value(componentInput(vector, axis))),
  ]);
  const place = {
    ...placeholders(PLACE_NAMES),
    ...Object.fromEntries(vectors),
    uniform: drawing('uniform'),
    normal: drawing('normal'),
    wave: drawing('wave'),
  };
  const changes = act(
    strictly(placeholders(PLASMA_NAMES) as Record<keyof Plasma, Real>, 'in the plasma'),
    strictly(place as Place, 'in the place'),
    strictly(placeholders(Object.keys(parameters), parameterInput), "among the law's parameters"),
  );
  return { draws, formulas: record(checkedChanges(changes)) };
}

export function recordLaw(law: DeclaredLaw): RecordedLaw {
  const { name, parameters } = law;
  const recorded = formulasOf(law);
  if (JSON.stringify(recorded) !== JSON.stringify(formulasOf(law)))
    throw new PartMistake(
      'act gives another formula each time.',
      "It runs once, and not for each spicule. Take random numbers from the place's uniform() or normal().",
    );
  const unused = Object.keys(parameters).find(
    (key) => !inputsOf(recorded.formulas).includes(parameterInput(key)),
  );
  if (unused)
    throw new PartMistake(
      `What act returns does not depend on ${unused}.`,
      'Use the parameter, or remove it.',
    );
  const { descends, actsAtExample } = tryLaw({ parameters, ...recorded });
  if (descends && law.mayDescend === false)
    throw new PartMistake(
      'It can send plasma downwards, but has mayDescend: false.',
      'Make that true, or leave it out.',
    );
  // A trial can miss a rare descent. Allowing for one costs only a larger table.
  const moves = ['flowKms', 'sidewaysKms', 'forwardKms'].some(
    (velocity) => velocity in recorded.formulas.results,
  );
  return { name, parameters, mayDescend: law.mayDescend ?? moves, actsAtExample, ...recorded };
}

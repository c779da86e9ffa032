// A law whose `act` replays recorded formulas.
import { inputsOf, type Real, type Recording, replay } from '@spicule/formula';
import type { Law, Place, Plasma } from '../laws/law';

export const MOST_DRAWS = 16;

export const PLASMA_NAMES = [
  'opacityPerMm',
  'widthA',
  'flowKms',
  'sidewaysKms',
  'forwardKms',
  'turningKms',
] as const satisfies (keyof Plasma)[];
export const PLACE_NAMES = ['riseMm', 'axialMm', 'offset', 'lengthMm', 'radiusMm', 'ageS'] as const;
export const DRAW_KINDS = ['uniform', 'normal', 'wave'] as const;
export const VECTOR_NAMES = ['vertical', 'toObserver'] as const;

// The names of a recording's inputs are part of the stored format.
export const componentInput = (vector: string, axis: number): string => `${vector}[${axis}]`;
export const drawInput = (order: number): string => `draw[${order}]`;
export const parameterInput = (name: string): string => `parameter ${name}`;

export interface RecordedLaw extends Omit<Law, 'act' | 'ages' | 'phase'> {
  draws: (typeof DRAW_KINDS)[number][];
  formulas: Recording;
}

export function lawInputNames({ parameters, draws }: Pick<RecordedLaw, 'parameters' | 'draws'>): string[] {
  return [
    ...PLASMA_NAMES,
    ...PLACE_NAMES,
    ...VECTOR_NAMES.flatMap((vector) => [0, 1, 2].map((axis) => componentInput(vector, axis))),
    ...draws.map((_, order) => drawInput(order)),
    ...Object.keys(parameters).map(parameterInput),
  ];
}

function inputsAt(
  plasma: Plasma,
  place: Place,
  values: Record<string, Real>,
  draws: Real[],
): Record<string, Real> {
  return Object.fromEntries([
    ...PLASMA_NAMES.map((name) => [name, plasma[name]]),
    ...PLACE_NAMES.map((name) => [name, place[name]]),
    ...VECTOR_NAMES.flatMap((vector) =>
      place[vector].map((part, axis) => [componentInput(vector, axis), part]),
    ),
    ...draws.map((draw, order) => [drawInput(order), draw]),
    ...Object.entries(values).map(([name, value]) => [parameterInput(name), value]),
  ]);
}

const laws = new Map<string, Law>();

/** Equal records give the same law, so that a worker compiles it once however many runs bring it. */
export function lawOfRecording(recorded: RecordedLaw): Law {
  const { name, parameters, mayDescend, actsAtExample, draws, formulas } = recorded;
  const key = JSON.stringify(recorded);
  const law = laws.get(key) ?? {
    ...{ name, parameters, mayDescend, actsAtExample },
    ages: inputsOf(formulas).includes('ageS'),
    act: (plasma, place, values) =>
      replay(
        formulas,
        inputsAt(
          plasma,
          place,
          values,
          draws.map((kind) => place[kind]()),
        ),
      ),
  };
  laws.set(key, law);
  return law;
}

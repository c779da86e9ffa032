// Computes a recorded law for many spicules. The back ends check nothing, and would pass over a NaN without a word.
import { compute, inputsOf } from '@spicule/formula';
import { dot, Random, range, seedKey } from '@spicule/numerics';
import type { Values } from '../part';
import { describeValues, PartMistake } from './mistake';
import { componentInput, drawInput, parameterInput, type RecordedLaw } from './recorded-law';

type TriedLaw = Pick<RecordedLaw, 'parameters' | 'draws' | 'formulas'>;

const TRIALS = 2000;
/** Faults gather at the ends of a range, so each end takes this share of the trials. */
const END_SHARE = 0.1;
/** Taller than all but a few spicules. */
const LONGEST_MM = 30;
/** Ten times the longest mean life of the default prior. */
const OLDEST_S = 1e4;

/** A law's inputs where a ray crosses a spicule that no other law has touched. */
function randomCrossing({ parameters, draws }: TriedLaw, random: Random): Values {
  const between = (least: number, most: number): number => {
    const pick = random.uniform();
    return pick < END_SHARE ? least : pick > 1 - END_SHARE ? most : least + (most - least) * random.uniform();
  };
  const [mu, lengthMm, lean] = [between(0.01, 1), between(0.1, LONGEST_MM), between(-1, 1)];
  const axialMm = between(0, lengthMm);
  const [across, turn] = [Math.sqrt(1 - mu ** 2), 2 * Math.PI * random.uniform()];
  const vectors = {
    vertical: [mu, across * Math.cos(turn), across * Math.sin(turn)],
    toObserver: [0.999 * lean, 0, Math.sqrt(1 - (0.999 * lean) ** 2)],
  };
  return {
    ...{ opacityPerMm: between(0.01, 10), widthA: between(0.02, 0.3), flowKms: between(1, 200) },
    ...{ sidewaysKms: 0, forwardKms: 0, turningKms: 0 },
    ...{ riseMm: mu * axialMm, axialMm, offset: between(-4, 4), lengthMm, radiusMm: between(0.05, 2) },
    ...Object.fromEntries([
      ...Object.entries(vectors).flatMap(([name, parts]) =>
        parts.map((part, axis) => [componentInput(name, axis), part]),
      ),
      ...draws.map((kind, order) => [drawInput(order), random[kind === 'wave' ? 'normal' : kind]()]),
      ...Object.entries(parameters).map(([name, { limits }]) => [parameterInput(name), between(...limits)]),
    ]),
    ageS: between(0, 1) ** 3 * OLDEST_S,
  };
}

function checkResults({ formulas }: TriedLaw, inputs: Values, results: Values): void {
  for (const [name, value] of Object.entries(results)) {
    const isImpossible = (name === 'opacityPerMm' && value < 0) || (name === 'widthA' && value <= 0);
    if (Number.isFinite(value) && !isImpossible) continue;
    const where = describeValues(Object.fromEntries(inputsOf(formulas).map((key) => [key, inputs[key]])));
    throw new PartMistake(
      `It gives ${describeValues({ [name]: value })}${where && ` where ${where}`}.`,
      'Guard the formula with max, as in sqrt(max(x, 0)), or narrow the limits of its parameters.',
    );
  }
}

/** Throws if the law gives an impossible plasma somewhere within the limits of its parameters. */
export function tryLaw(law: TriedLaw): { descends: boolean; actsAtExample: boolean } {
  const random = new Random(seedKey(1));
  const examples = Object.entries(law.parameters).map(([name, { example }]) => [
    parameterInput(name),
    example,
  ]);
  // A law without parameters has no way to be off.
  const found = { descends: false, actsAtExample: examples.length === 0 };
  for (const inputs of range(TRIALS).map(() => randomCrossing(law, random))) {
    const results = compute(law.formulas, inputs);
    checkResults(law, inputs, results);
    const { flowKms, sidewaysKms, forwardKms } = { ...inputs, ...results };
    const vertical = [0, 1, 2].map((axis) => inputs[componentInput('vertical', axis)]);
    found.descends ||= dot([flowKms, sidewaysKms, forwardKms], vertical) < 0;
    // Other laws may have acted before it.
    const moving = {
      ...inputs,
      sidewaysKms: 3,
      forwardKms: 5,
      turningKms: 7,
      ...Object.fromEntries(examples),
    };
    found.actsAtExample ||= Object.entries(compute(law.formulas, moving)).some(
      ([name, value]) => value !== moving[name],
    );
  }
  return found;
}

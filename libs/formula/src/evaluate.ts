// Turns recorded formulas into a back end's own numbers: tensors, lines of a shader, or machine code.
import type { Arithmetic, Real } from './real';

/**
 * Calls `arithmetic` once for each step of the formulas, operands first.
 * @param known results that are there already. The new ones are added.
 */
export function evaluate<T>(
  formulas: readonly Real[],
  arithmetic: Arithmetic<T>,
  known = new Map<Real, T>(),
): T[] {
  return formulas.map((formula) => {
    if (!known.has(formula)) {
      const apply = arithmetic[formula.operation] as (...all: unknown[]) => T;
      const operands = evaluate(formula.operands, arithmetic, known);
      known.set(formula, apply.call(arithmetic, ...operands, ...formula.details));
    }
    return known.get(formula) as T;
  });
}

/** Every step of the formulas once, operands first. The operands of a step that `isKnown` are not followed. */
export function stepsOf(formulas: readonly Real[], isKnown: (step: Real) => boolean = () => false): Real[] {
  const steps = new Set<Real>();
  const visit = (step: Real): void => {
    if (steps.has(step)) return;
    if (!isKnown(step)) step.operands.forEach(visit);
    steps.add(step);
  };
  formulas.forEach(visit);
  return [...steps];
}

/** What the formulas need of a spicule. It can be computed once, and kept for all the rays. */
export function perSpicule(formulas: readonly Real[]): Real[] {
  return stepsOf(formulas, ({ scope }) => scope !== 'hit').filter(({ scope }) => scope === 'spicule');
}

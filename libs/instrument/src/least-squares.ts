import { dot, multiply, range, sum, transpose, whitening } from '@spicule/numerics';
import type { Measured } from './instrument';

/** Says that `terms` · unknowns = `value` ± `sd`. It may be a measurement, or what was known before. */
export interface Equation extends Measured {
  terms: number[];
}

/** The equation that one of `count` unknowns has a value. */
export function known(unknown: number, count: number, { value, sd }: Measured): Equation {
  return { terms: range(count).map((i) => Number(i === unknown)), value, sd };
}

/** Weighted least squares. Where the equations disagree by more than their errors, the unknowns' errors grow. */
export function solve(equations: Equation[]): Measured[] {
  const columns = transpose(equations.map(({ terms, sd }) => terms.map((term) => term / sd)));
  const values = equations.map(({ value, sd }) => value / sd);
  const white = whitening(columns.map((column) => multiply(columns, column)));
  const back = transpose(white);
  const unknowns = multiply(back, multiply(white, multiply(columns, values)));
  const misfit = sum(equations.map(({ terms, value, sd }) => ((dot(terms, unknowns) - value) / sd) ** 2));
  const inflation = Math.max(1, misfit / Math.max(1, equations.length - columns.length));
  return back.map((row, i) => ({ value: unknowns[i], sd: Math.sqrt(inflation * dot(row, row)) }));
}

// Formulas computed on the host, for a sample of spicules at once.
import { normalCdf } from '@spicule/numerics';
import { evaluate } from './evaluate';
import type { Arithmetic, Real } from './real';

export interface Columns {
  count: number;
  /** For `input.value`: one number for all, or one for each. */
  value(name: string): number | Float32Array;
  tables?: Record<string, Float32Array>;
}

const missing = (): never => {
  throw new RangeError('Columns give values and tables only.');
};

/** Each operation has its own loop, since a shared one would call a function for every number. */
function columnArithmetic({ count, value, tables = {} }: Columns): Arithmetic<Float32Array> {
  const filled = (given: number | Float32Array): Float32Array =>
    typeof given === 'number' ? new Float32Array(count).fill(given) : given;
  return {
    constant: filled,
    value: (name) => filled(value(name)),
    random: missing,
    index: missing,
    ray: missing,
    age: missing,
    lookup: (rows, table, fields, field) => rows.map((row) => tables[table][row * fields + field]),
    add(a, b) {
      const sums = a.slice();
      for (let i = 0; i < count; i++) sums[i] += b[i];
      return sums;
    },
    subtract(a, b) {
      const differences = a.slice();
      for (let i = 0; i < count; i++) differences[i] -= b[i];
      return differences;
    },
    multiply(a, b) {
      const products = a.slice();
      for (let i = 0; i < count; i++) products[i] *= b[i];
      return products;
    },
    divide(a, b) {
      const quotients = a.slice();
      for (let i = 0; i < count; i++) quotients[i] /= b[i];
      return quotients;
    },
    sqrt(x) {
      const roots = x.slice();
      for (let i = 0; i < count; i++) roots[i] = Math.sqrt(x[i]);
      return roots;
    },
    exp(x) {
      const powers = x.slice();
      for (let i = 0; i < count; i++) powers[i] = Math.exp(x[i]);
      return powers;
    },
    max(a, b) {
      const greater = a.slice();
      for (let i = 0; i < count; i++) greater[i] = Math.max(a[i], b[i]);
      return greater;
    },
    min: (a, b) => a.map((x, i) => Math.min(x, b[i])),
    ifLess: (a, b, then, otherwise) => a.map((x, i) => (x < b[i] ? then[i] : otherwise[i])),
    abs: (x) => x.map(Math.abs),
    floor: (x) => x.map(Math.floor),
    log: (x) => x.map(Math.log),
    sin: (x) => x.map(Math.sin),
    erf: (x) => x.map((one) => 2 * normalCdf(Math.SQRT2 * one) - 1),
  };
}

/** A result may be one of the given columns, so it must not be changed. */
export function onColumns<Name extends string>(
  formulas: Record<Name, Real>,
  columns: Columns,
): Record<Name, Float32Array> {
  const results = evaluate(Object.values<Real>(formulas), columnArithmetic(columns));
  return Object.fromEntries(Object.keys(formulas).map((name, k) => [name, results[k]])) as Record<
    Name,
    Float32Array
  >;
}

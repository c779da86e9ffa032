// The number that the physics is written in. Arithmetic on it computes nothing: it records a formula, which each
// back end then turns into its own code (see evaluate.ts). Terms that are zero, and factors of one, drop out.

/** How often a number changes: once a simulation, from one spicule to the next, or also from ray to ray. */
export type Scope = 'scene' | 'spicule' | 'hit';
const SCOPES: Scope[] = ['scene', 'spicule', 'hit'];

/** What a back end must be able to do with its own kind of number. */
export interface Arithmetic<T> {
  constant(value: number): T;
  /** One of the scene's values. */
  value(name: string): T;
  /** Uniform on [0, 1), and the same on every ray. Spicules and streams are independent. */
  random(stream: number): T;
  /** The spicule's place in its forest, from 0. */
  index(): T;
  /** The time from the spicule's birth to the exposure, s. */
  age(): T;
  /** The ray's height above the bases at the limb, Mm. */
  ray(): T;
  /** From one of the scene's tables, which is [row][`fields`]. `row` is a whole number. */
  lookup(row: T, table: string, fields: number, field: number): T;
  add(a: T, b: T): T;
  subtract(a: T, b: T): T;
  multiply(a: T, b: T): T;
  divide(a: T, b: T): T;
  min(a: T, b: T): T;
  max(a: T, b: T): T;
  ifLess(a: T, b: T, then: T, otherwise: T): T;
  abs(x: T): T;
  floor(x: T): T;
  sqrt(x: T): T;
  exp(x: T): T;
  log(x: T): T;
  sin(x: T): T;
  erf(x: T): T;
}

export type Operation = keyof Arithmetic<unknown>;
export type Operand = Real | number;

const recorded = new Map<string, Real>();

export class Real {
  readonly id = recorded.size;

  private constructor(
    readonly operation: Operation,
    readonly operands: readonly Real[],
    /** The operation's arguments that are no numbers of this kind. */
    readonly details: readonly (string | number)[],
    readonly scope: Scope,
  ) {}

  /** The same formula is always the same object, so nothing is computed twice. */
  static of(operation: Operation, given: Operand[], details: (string | number)[] = [], scope?: Scope): Real {
    const operands = given.map(real);
    const key = [operation, ...operands.map(({ id }) => id), ...details].join();
    const widest = SCOPES.findLast((wide) => operands.some((operand) => operand.scope === wide));
    const formula = recorded.get(key) ?? new Real(operation, operands, details, scope ?? widest ?? 'scene');
    recorded.set(key, formula);
    return formula;
  }

  is(value: number): boolean {
    return this === real(value);
  }

  plus(other: Operand): Real {
    if (this.is(0)) return real(other);
    return real(other).is(0) ? this : Real.of('add', [this, other]);
  }

  minus(other: Operand): Real {
    if (this === other) return real(0);
    return real(other).is(0) ? this : Real.of('subtract', [this, other]);
  }

  times(other: Operand): Real {
    const factor = real(other);
    if (this.is(0) || factor.is(1)) return this;
    return this.is(1) || factor.is(0) ? factor : Real.of('multiply', [this, factor]);
  }

  over(other: Operand): Real {
    if (typeof other === 'number') return this.times(1 / other);
    return this.is(0) || other.is(1) ? this : Real.of('divide', [this, other]);
  }

  squared(): Real {
    return this.times(this);
  }

  /** JavaScript's own operators would give NaN without a word. */
  valueOf(): never {
    throw new TypeError(
      'A formula has no value yet, so + * < and Math cannot take it. Write a.plus(b), a.times(b), ifLess(a, b, …) or exp(a).',
    );
  }
}

export function real(x: Operand): Real {
  if (x instanceof Real) return x;
  // Users' laws come here unchecked by a compiler.
  if (typeof x !== 'number' || !Number.isFinite(Math.fround(x)))
    throw new TypeError(`A formula was given ${String(x)}, where it needs a finite number.`);
  return Real.of('constant', [], [x]);
}

export const min = (a: Operand, b: Operand): Real => Real.of('min', [a, b]);
export const max = (a: Operand, b: Operand): Real => Real.of('max', [a, b]);
export const abs = (x: Operand): Real => Real.of('abs', [x]);
export const floor = (x: Operand): Real => Real.of('floor', [x]);
export const sqrt = (x: Operand): Real => Real.of('sqrt', [x]);
export const exp = (x: Operand): Real => Real.of('exp', [x]);
export const log = (x: Operand): Real => Real.of('log', [x]);
export const sin = (x: Operand): Real => Real.of('sin', [x]);
export const cos = (x: Operand): Real => sin(real(x).plus(Math.PI / 2));
export const erf = (x: Operand): Real => Real.of('erf', [x]);

/** `then` where a < b, and `otherwise` elsewhere. */
export function ifLess(a: Operand, b: Operand, then: Operand, otherwise: Operand): Real {
  return Real.of('ifLess', [a, b, then, otherwise]);
}

/** √(a² + b² + …) */
export function hypot(...all: Operand[]): Real {
  const parts = all.map(real).filter((part) => !part.is(0));
  return parts.length === 1 ? abs(parts[0]) : sqrt(dot(parts, parts));
}

export function dot(a: readonly Real[], b: readonly Real[]): Real {
  return a.reduce((sum, part, i) => sum.plus(part.times(b[i])), real(0));
}

/** √(1 − x²), which turns a sine into a cosine. */
export const complement = (x: Real): Real => sqrt(abs(real(1).minus(x.squared())));

/** From the constant term up. */
export function polynomial(terms: readonly Operand[], x: Real): Real {
  return terms.map(real).reduceRight((sum, term) => sum.times(x).plus(term));
}

/** The numbers that a back end supplies. */
export const input = {
  value: (name: string): Real => Real.of('value', [], [name]),
  random: (stream: number): Real => Real.of('random', [], [stream], 'spicule'),
  index: (): Real => Real.of('index', [], [], 'spicule'),
  age: (): Real => Real.of('age', [], [], 'spicule'),
  ray: (): Real => Real.of('ray', [], [], 'hit'),
  /** A whole row. A table has one field, or a multiple of four. */
  row: (table: string, fields: number, row: Real): Real[] =>
    Array.from({ length: fields }, (_, field) => Real.of('lookup', [row], [table, fields, field])),
};

// The physics' arithmetic in WebAssembly, on four spicules at a time.
import type { Arithmetic } from '@spicule/formula';
import { type Code, f32x4, i32, i32x4, TYPE, v128 } from './encoding';
import type { Loop } from './loop';

export interface Vector {
  code: Code;
  /** Of a product, in case that it is added to something. */
  factors?: [Vector, Vector];
  constant?: number;
}

/** Adding this rounds a number below 2²² to a whole one, and leaves that in the low bits. */
const ROUNDER = 1.5 * 2 ** 23;
/** exp stays within 2^±this, so that products do not become subnormal, which is slow. */
const MAX_EXPONENT = 60;

// Polynomials, from the constant term up.
/** 2^x on [−½, ½], to a relative 4×10⁻⁶. */
const POWER_OF_TWO = [0.99999926, 0.69312181, 0.24024745, 0.05591786, 0.0095701];
/** ln((1 + s) / (1 − s)) / s, in s². */
const LOGARITHM = [2, 2 / 3, 2 / 5, 0.301];
/** sin(πx) / x on [−½, ½], in x². */
const SINE = [3.1415846, -5.1672456, 2.5428474, -0.557079];
/** Abramowitz and Stegun 7.1.28: erf is 1 − this⁻¹⁶. */
const ERROR_FUNCTION = [
  1, 0.0705230784, 0.0422820123, 0.0092705272, 0.0001520143, 0.0002765672, 0.0000430638,
];

/**
 * Random stream k is read from the loop's column k, as raw bits.
 * @param fused whether the engine has relaxed SIMD's multiply-add
 */
export function vectorArithmetic(loop: Loop, fused: boolean): Arithmetic<Vector> {
  const constant = (value: number): Code => loop.word({ constant: value });
  const kept = (code: Code): Vector => ({ code: loop.keep(code) });
  const multiplyAdd = (a: Code, b: Code, c: Code): Code =>
    fused ? f32x4.multiplyAdd(a, b, c) : f32x4.add(f32x4.multiply(a, b), c);
  const polynomial = (terms: number[], x: Code): Code =>
    terms.map(constant).reduceRight((sum, term) => multiplyAdd(sum, x, term));
  const square = (x: Code): Code => loop.keep(f32x4.multiply(x, x));
  const shift = i32.constant;
  const number = (value: number): Vector => ({ code: constant(value), constant: value });

  /** Constant factors are merged. V8 drops a product of which only the factors are used. */
  function multiply(a: Vector, b: Vector): Vector {
    const [inner, scale] = a.factors ?? [];
    if (inner && scale?.constant && b.constant) return multiply(inner, number(scale.constant * b.constant));
    return { ...kept(f32x4.multiply(a.code, b.code)), factors: [a, b] };
  }

  function add(a: Vector, b: Vector): Vector {
    const [product, other] = a.factors ? [a, b] : [b, a];
    if (!product.factors) return kept(f32x4.add(a.code, b.code));
    return kept(multiplyAdd(product.factors[0].code, product.factors[1].code, other.code));
  }

  function subtract(a: Vector, b: Vector): Vector {
    if (b.constant) return add(a, number(-b.constant));
    if (!fused || !b.factors) return kept(f32x4.subtract(a.code, b.code));
    return kept(f32x4.multiplySubtract(b.factors[0].code, b.factors[1].code, a.code));
  }

  /** A number plus ROUNDER, and what rounding took from the number. */
  function round(code: Code): [Code, Code] {
    const x = loop.keep(code);
    const whole = loop.keep(f32x4.add(x, constant(ROUNDER)));
    return [whole, loop.keep(f32x4.subtract(x, f32x4.subtract(whole, constant(ROUNDER))))];
  }

  function gather(row: Code, table: string, fields: number): Code[] {
    const rows = loop.keep(i32x4.subtract(f32x4.add(row, constant(ROUNDER)), constant(ROUNDER)));
    const start = loop.word({ table });
    const addresses = [0, 1, 2, 3].map((lane) =>
      loop.keep(i32.add(start, i32.multiply(i32x4.lane(rows, lane), i32.constant(4 * fields))), TYPE.i32),
    );
    if (fields === 1) {
      const [first, ...rest] = addresses;
      return [
        loop.keep(
          rest.reduce((into, address, i) => v128.loadLane(address, into, i + 1), v128.loadFirstLane(first)),
        ),
      ];
    }
    return Array.from({ length: fields / 4 }, (_, quad) =>
      loop.transpose(addresses.map((address) => v128.load(address, 16 * quad))),
    ).flat();
  }
  const gathered = new Map<Vector, Record<string, Code[]>>();

  return {
    constant: number,
    value: (name) => ({ code: loop.word({ value: name }) }),
    random: (stream) =>
      multiply(kept(f32x4.fromIntegers(i32x4.shiftRight(loop.read(stream), shift(8)))), number(2 ** -24)),
    index: () => kept(loop.index()),
    age() {
      throw new RangeError('Only the loop that is given the births knows an age.');
    },
    ray: () => kept(loop.ray()),
    lookup(row, table, fields, field) {
      const tables = gathered.get(row) ?? {};
      gathered.set(row, tables);
      return { code: (tables[table] ??= gather(row.code, table, fields))[field] };
    },
    add,
    subtract,
    multiply,
    divide: (a, b) => kept(f32x4.divide(a.code, b.code)),
    // A NaN gives way to the limit, so that it cannot become a row outside a table.
    min: (x, limit) => kept(f32x4.min(limit.code, x.code)),
    max: (x, limit) => kept(f32x4.max(limit.code, x.code)),
    ifLess: (a, b, then, otherwise) =>
      kept(v128.select(then.code, otherwise.code, f32x4.less(a.code, b.code))),
    abs: (x) => kept(f32x4.abs(x.code)),
    floor: (x) => kept(f32x4.floor(x.code)),
    sqrt: (x) => kept(f32x4.sqrt(x.code)),
    exp(x) {
      const exponent = multiply(x, number(Math.LOG2E)).code;
      const [whole, rest] = round(
        f32x4.min(f32x4.max(exponent, constant(-MAX_EXPONENT)), constant(MAX_EXPONENT)),
      );
      return kept(i32x4.add(polynomial(POWER_OF_TWO, rest), i32x4.shiftLeft(whole, shift(23))));
    },
    log(x) {
      const scaled = f32x4.multiply(x.code, constant(Math.SQRT2));
      const exponent = loop.keep(i32x4.shiftRightSigned(i32x4.subtract(scaled, constant(1)), shift(23)));
      const mantissa = loop.keep(i32x4.subtract(x.code, i32x4.shiftLeft(exponent, shift(23))));
      const s = loop.keep(
        f32x4.divide(f32x4.subtract(mantissa, constant(1)), f32x4.add(mantissa, constant(1))),
      );
      const ofExponent = f32x4.multiply(f32x4.fromIntegers(exponent), constant(Math.LN2));
      return kept(multiplyAdd(s, polynomial(LOGARITHM, square(s)), ofExponent));
    },
    sin(x) {
      // An odd number of half turns changes the sign.
      const [halfTurns, rest] = round(multiply(x, number(1 / Math.PI)).code);
      return kept(
        v128.xor(f32x4.multiply(rest, polynomial(SINE, square(rest))), i32x4.shiftLeft(halfTurns, shift(31))),
      );
    },
    erf(x) {
      const size = loop.keep(f32x4.abs(x.code));
      const root = loop.keep(polynomial(ERROR_FUNCTION, loop.keep(f32x4.min(size, constant(4)))));
      const tail = f32x4.divide(constant(1), square(square(square(square(root)))));
      return kept(v128.xor(f32x4.subtract(constant(1), tail), v128.xor(x.code, size)));
    },
  };
}

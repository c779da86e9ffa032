// The model's formulas as tensor ops. A scene's values are [row][1][1], a spicule's are [row][forest][slot], and a
// hit's are [ray][row][forest][slot]. Broadcasting does the rest.
import { computedOnce, counterUniform, ifLess, take } from '@spicule/devices';
import { type Arithmetic, evaluate, type Real, stepsOf } from '@spicule/formula';
import * as tf from '@tensorflow/tfjs-core';
import { steps } from './columns';

export interface Spicules {
  /** [row][forest][slot] */
  shape: number[];
  /** One for each forest. */
  keys: tf.Tensor;
  /** Of an evolving forest, [row][forest][slot]: which of its key's random numbers each spicule takes, and its age. */
  roster?: Record<'numbers' | 'agesS', tf.Tensor>;
  /** [ray][row][1][1] */
  risesMm: tf.Tensor;
  value(name: string): tf.Tensor;
  /** [row][entry] */
  table(name: string): tf.Tensor;
}

/** From [row][entry], each row's own `entries`. */
export function takeFromRows(table: tf.Tensor, entries: tf.Tensor): tf.Tensor {
  const [rows, size] = table.shape;
  return take(tf.reshape(table, [-1]), rows === 1 ? entries : tf.add(entries, steps([rows, 1, 1], size)));
}

function tensorArithmetic({ shape, keys, roster, risesMm, value, table }: Spicules): Arithmetic<tf.Tensor> {
  return {
    constant: (number) => tf.scalar(number),
    value,
    random: (stream) => tf.reshape(counterUniform(keys, stream, shape[2], roster?.numbers), shape),
    age: () => roster?.agesS ?? tf.scalar(0),
    index: () => tf.add(steps([shape[2]]), steps([shape[0], shape[1], 1], 0)),
    ray: () => risesMm,
    lookup: (row, name, fields, field) =>
      tf.tidy(() => takeFromRows(table(name), fields === 1 ? row : tf.add(tf.mul(row, fields), field))),
    add: tf.add,
    subtract: tf.sub,
    multiply: tf.mul,
    divide: tf.div,
    min: tf.minimum,
    max: tf.maximum,
    ifLess,
    abs: tf.abs,
    floor: tf.floor,
    sqrt: tf.sqrt,
    exp: tf.exp,
    log: tf.log,
    sin: tf.sin,
    erf: tf.erf,
  };
}

/** A compiler would draw a spicule anew in each kernel, and find a table's row for each field, unless it is told. */
export function tensorsOf(formulas: Real[], drawn: Real[], spicules: Spicules): tf.Tensor[] {
  const all = stepsOf(formulas);
  const rows = all.flatMap(({ operation, operands, details }) =>
    operation === 'lookup' && details[1] !== 1 ? operands : [],
  );
  const kept = new Set([...drawn.filter(({ scope }) => scope === 'spicule'), ...rows]);
  const [arithmetic, known] = [tensorArithmetic(spicules), new Map<Real, tf.Tensor>()];
  for (const step of all.filter((candidate) => kept.has(candidate)))
    known.set(step, computedOnce(evaluate([step], arithmetic, known)[0]));
  return evaluate(formulas, arithmetic, known);
}

import { dot, multiply, range, subtract, type Vector } from '@spicule/numerics';
import { packRows, type Scaling, unpackRows } from './scaling';
import type { Simulation } from './simulator';

/** Predicts the mean of the summaries. */
export interface MeanModel {
  outputs: Scaling;
  /** The function from θs to `matrix` × (their scaled summaries − `centre`), one row after another. */
  mapped(matrix: Vector[], centre: Vector): (thetas: Vector[]) => Float32Array;
}

export function diagonal(entries: Vector): Float64Array[] {
  return range(entries.length).map((i) => Float64Array.from(entries, (entry, j) => (i === j ? entry : 0)));
}

export function scaledSummaries(simulations: Simulation[], outputs: Scaling): Float32Array[] {
  return unpackRows(
    packRows(
      simulations.map(({ summaries }) => summaries),
      outputs,
    ),
    outputs.centre.length,
  );
}

/** Simulations' scaled summaries less their predicted means. Those of constant summaries are 0. */
export function residualsOf(model: MeanModel, simulations: Simulation[]): Float64Array[] {
  const { factors } = model.outputs;
  const predict = model.mapped(diagonal(factors.map(Math.sign)), new Float64Array(factors.length));
  const predicted = unpackRows(predict(simulations.map(({ theta }) => theta)), factors.length);
  return scaledSummaries(simulations, model.outputs).map((row, i) => subtract(row, predicted[i]));
}

/** Each simulation's χ² from its predicted mean. */
export function squaredErrors(model: MeanModel, simulations: Simulation[], white: Vector[]): number[] {
  return residualsOf(model, simulations)
    .map((residual) => multiply(white, residual))
    .map((error) => dot(error, error));
}

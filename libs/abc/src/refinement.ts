// A network's small wiggles are noise that it has learnt, and over a hundred summaries they add up to a shift of
// the posterior. Here fresh simulations decide how much of the network to believe, by reduced-rank regression.
import { linearNetwork, mapOutputs, predict } from '@spicule/network';
import {
  covariance,
  meanRow,
  multiply,
  principalAxes,
  regressionSlopes,
  subtract,
  transpose,
  type Vector,
  whitening,
} from '@spicule/numerics';
import { type MeanModel, residualsOf, scaledSummaries } from './mean-model';
import { unpackRows } from './scaling';
import type { Simulation } from './simulator';
import { sparseWhitening } from './sparse-whitening';

/** For each parameter, this many of the network's main directions of change are candidates. */
const FEATURES_PER_PARAMETER = 3;
const LEAST_SIMULATIONS_PER_FEATURE = 5;

const product = (a: Vector[], b: Vector[]): Float64Array[] => {
  const columns = transpose(b);
  return a.map((row) => multiply(columns, row));
};

/** θ itself and the model's main directions, whitened together over `thetas`. */
function featuresOf(
  model: MeanModel,
  white: Vector[],
  thetas: Float64Array[],
): (rows: Vector[]) => Float64Array[] {
  const origin = new Float64Array(white.length);
  const dimension = thetas[0].length;
  const count = Math.max(
    1,
    Math.min(FEATURES_PER_PARAMETER * dimension, thetas.length / LEAST_SIMULATIONS_PER_FEATURE - dimension),
  );
  const signals = unpackRows(model.mapped(white, origin)(thetas), white.length);
  const axes = principalAxes(covariance(signals))
    .slice(0, count)
    .filter(({ variance }, rank) => rank === 0 || variance > 1e-3);
  const main = model.mapped(
    product(
      axes.map(({ axis }) => axis),
      white,
    ),
    origin,
  );
  const raw = (rows: Vector[]): Float64Array[] =>
    unpackRows(main(rows), axes.length).map((values, i) => {
      const joined = new Float64Array(dimension + axes.length);
      joined.set(rows[i]);
      joined.set(values, dimension);
      return joined;
    });
  const sample = raw(thetas);
  const [centre, unit] = [meanRow(sample), whitening(covariance(sample))];
  return (rows) => raw(rows).map((row) => multiply(unit, subtract(row, centre)));
}

/** @param fresh simulations that `model` has not learnt from */
export function refineModel(model: MeanModel, fresh: Simulation[]): MeanModel {
  const thetas = fresh.map(({ theta }) => theta);
  const white = sparseWhitening(covariance(residualsOf(model, fresh)), fresh.length);
  const features = featuresOf(model, white, thetas);
  const summaries = scaledSummaries(fresh, model.outputs);
  const slopes = regressionSlopes(features(thetas), summaries);
  const size = slopes[0].length;
  const whiteSlopes = product(white, slopes);
  // Pure noise gives directions with variances up to this edge (Marchenko and Pastur).
  const edge = (Math.sqrt(size) + Math.sqrt(white.length)) ** 2 / fresh.length;
  const kept = principalAxes(product(transpose(whiteSlopes), whiteSlopes))
    .filter(({ variance }, rank) => rank === 0 || variance > edge)
    .map(({ axis }) => axis);
  const network = linearNetwork(product(product(slopes, transpose(kept)), kept), meanRow(summaries));
  return {
    outputs: model.outputs,
    mapped(matrix, centre) {
      const mapped = mapOutputs(network, matrix, centre);
      return (rows) => {
        const packed = new Float32Array(rows.length * size);
        features(rows).forEach((row, i) => packed.set(row, i * size));
        return predict(mapped, packed);
      };
    },
  };
}

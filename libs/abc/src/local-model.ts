// A small network for the region that the search has reached.
//
// Over a hundred summaries a network's slight errors add up to a χ² of hundreds, and they grow quickly beyond its
// data. They then wall the search into one part of a long ridge. This network has outputs only along the few
// directions in which the summaries move by more than their noise, so it has few ways to err.
import { initialNetwork, linearNetwork, mapOutputs, predict, train } from '@spicule/network';
import {
  childKey,
  covariance,
  dot,
  type Key,
  meanRow,
  multiply,
  principalAxes,
  quantiles,
  range,
  regressionSlopes,
  subtract,
  type Vector,
  whitening,
} from '@spicule/numerics';
import { type MeanModel, scaledSummaries } from './mean-model';
import type { Simulation } from './simulator';

const HIDDEN = [48, 48];
const BATCH_SIZE = 64;
const EPOCHS = 250;
const MAX_STEPS = 8000;
/** Small inputs start the network off nearly linear, and it then extrapolates gently. */
const INPUT_SPREAD = 0.25;
/** In radii of the region: older simulations teach the network up to the first, and it answers up to the second. */
const [LEARNING_REACH, ANSWERING_REACH] = [1.3, 2];

/** Coordinates in which `thetas` are a ball, and the distance from its centre in radii. */
function ballOf(thetas: Vector[]): { place(theta: Vector): Float64Array; radii(place: Vector): number } {
  const [centre, white] = [meanRow(thetas), whitening(covariance(thetas))];
  const place = (theta: Vector): Float64Array =>
    multiply(white, subtract(theta, centre)).map((x) => INPUT_SPREAD * x);
  const [edge] = quantiles(
    thetas.map(place).map((own) => dot(own, own)),
    [0.99],
  );
  return { place, radii: (own) => Math.sqrt(dot(own, own) / edge) };
}

function flatten(rows: Vector[]): Float32Array {
  const flat = new Float32Array(rows.length * (rows[0]?.length ?? 0));
  rows.forEach((row, i) => flat.set(row, i * row.length));
  return flat;
}

/** The main components of the whitened summaries. Strong ones are scaled down only half way, as they need more digits. */
function componentsOf(summaries: Vector[], white: Vector[], count: number): Float64Array[] {
  const centre = meanRow(summaries);
  const whitened = summaries.map((row) => multiply(white, subtract(row, centre)));
  const axes = principalAxes(covariance(whitened))
    .slice(0, count)
    .map(({ axis, variance }) => axis.map((entry) => entry / Math.max(1, variance) ** 0.25));
  return whitened.map((row) => multiply(axes, row));
}

/**
 * @param outer answers far from the region
 * @param data `white` whitens the noise of the scaled summaries; `newest` simulations mark out the region
 */
export async function fitLocalModel(
  outer: MeanModel,
  data: { newest: Simulation[]; older: Simulation[]; white: Vector[] },
  key: Key,
): Promise<MeanModel> {
  const { place, radii } = ballOf(data.newest.map(({ theta }) => theta));
  const simulations = [
    ...data.newest,
    ...data.older.filter(({ theta }) => radii(place(theta)) < LEARNING_REACH),
  ];
  const dimension = simulations[0].theta.length;
  const summaries = scaledSummaries(simulations, outer.outputs);
  const components = componentsOf(summaries, data.white, 2 * dimension + 2);
  const network = await train(
    initialNetwork([dimension, ...HIDDEN, components[0].length], childKey(key, 'start')),
    {
      inputs: flatten(simulations.map(({ theta }) => place(theta))),
      targets: flatten(components),
      steps: Math.min(MAX_STEPS, Math.round((EPOCHS * simulations.length) / BATCH_SIZE)),
      batchSize: BATCH_SIZE,
      learningRate: 8e-3,
      huberDelta: 1,
      weightDecay: 0.02,
      key,
    },
  );
  const expansion = linearNetwork(regressionSlopes(components, summaries), meanRow(summaries));
  return {
    outputs: outer.outputs,
    mapped(matrix, centre) {
      const [far, expand] = [outer.mapped(matrix, centre), mapOutputs(expansion, matrix, centre)];
      return (thetas) => {
        const places = thetas.map(place);
        const values = predict(expand, predict(network, flatten(places)));
        const outside = range(thetas.length).filter((i) => radii(places[i]) > ANSWERING_REACH);
        if (outside.length === 0) return values;
        const [others, width] = [far(outside.map((i) => thetas[i])), matrix.length];
        outside.forEach((i, k) => values.set(others.subarray(k * width, (k + 1) * width), i * width));
        return values;
      };
    },
  };
}

// Features of θ in which the mean of the summaries is linear: a constant, θ itself, a quadratic fit, and what
// networks learn of the rest. A simulation's features come from fits that never saw it. So its residual holds the
// emulator's true error, which then counts as noise, and a regression on the features can tell how far to trust each.
import {
  linearNetwork,
  mapOutputs,
  type Network,
  pack,
  predictOnHost,
  transform,
  unpack,
} from '@spicule/network';
import {
  childKey,
  column,
  identity,
  join,
  range,
  standardDeviation,
  transpose,
  type Vector,
} from '@spicule/numerics';
import { noiseWhitening, regressionOn, residualsOf, signalAxes } from './regression';
import { type Training, learn } from './training';

export interface Emulator {
  /** Of each simulation. */
  features: Vector[];
  networks: Network[];
  /** The function from packed places to `coefficients` × their features, packed. */
  combine(coefficients: Float64Array[]): (places: Float32Array) => Float32Array;
}

interface Data {
  places: Vector[];
  ids: number[];
  summaries: Vector[];
  /** Robust weights for a regression of the summaries on some features. */
  weigh(features: Vector[]): Vector;
  /** Of the round before: its networks, and what it predicts at each place. */
  before?: { networks: Network[]; means: Vector[] };
}

/** Each network leaves out one simulation in so many. */
const FOLDS = 3;
/** With fewer simulations for each term, a regression would leave too little of the noise to measure it. */
const SIMULATIONS_PER_TERM = 4;

/** The first `count` of 1, the coordinates, their squares and their other products, for each packed place. */
export function polynomialTerms(places: Float32Array, size: number, count: number): Float32Array {
  const terms = new Float32Array((places.length / size) * count);
  for (let from = 0, at = 0; from < places.length; from += size) {
    const end = at + count;
    terms[at++] = 1;
    for (let j = from; j < from + size; j++) terms[at++] = places[j];
    for (let lag = 0; at < end; lag++)
      for (let j = from + lag; j < from + size && at < end; j++) terms[at++] = places[j] * places[j - lag];
  }
  return terms;
}

/**
 * What a linear fit leaves, in the few directions in which `richer` features explain some of it. In all the others
 * a network would learn only noise, and its slight errors would add up.
 */
function curvatureOf(
  summaries: Vector[],
  linear: Vector[],
  richer: Vector[],
  weights: Vector,
): Float32Array[] {
  const { residuals } = regressionOn(linear, weights)(summaries);
  const curved = regressionOn(richer, weights)(residuals);
  const { white } = noiseWhitening(curved.residuals, weights);
  const components = transform(signalAxes(curved, white), transform(white, residuals));
  // Strong components are scaled down only half way, as they need more digits.
  const scales = components[0].map((_, j) => Math.sqrt(standardDeviation(column(components, j), weights)));
  return components.map((row) => row.map((value, j) => value / scales[j]));
}

function huberLoss(outputs: Float32Array, targets: Float32Array): number {
  let total = 0;
  for (let i = 0; i < outputs.length; i++) {
    const error = Math.abs(outputs[i] - targets[i]);
    total += error < 1 ? error ** 2 / 2 : error - 0.5;
  }
  return total;
}

/** The networks, and each simulation's outputs by the one that left it out. */
async function crossFit(
  { places: inputs, ids, before }: Data,
  targets: Vector[],
  { cycles, key }: Training,
): Promise<{ networks: Network[]; unseen: Vector[] }> {
  const biases = new Float32Array(targets[0].length);
  if (biases.length === 0) return { networks: [], unseen: targets };
  const networks: Network[] = [];
  for (const fold of range(FOLDS)) {
    const isHeldOut = (i: number): boolean => ids[i] % FOLDS === fold;
    const examples = {
      inputs,
      targets,
      biases,
      isHeldOut,
      totalLoss: huberLoss,
      before: before?.networks[fold],
    };
    networks.push(await learn(examples, { cycles, key: childKey(key, fold) }));
  }
  const outputs = networks.map((network) => unpack(predictOnHost(network, pack(inputs)), inputs.length));
  return { networks, unseen: ids.map((id, i) => outputs[id % FOLDS][i]) };
}

export async function fitEmulator(data: Data, training: Training): Promise<Emulator> {
  const { places, summaries, weigh, before } = data;
  const size = places[0].length;
  const room = Math.max(size + 1, Math.floor(places.length / SIMULATIONS_PER_TERM));
  const count = Math.min(((size + 1) * (size + 2)) / 2, room);
  const terms = unpack(polynomialTerms(pack(places), size, count), places.length);
  const linear = terms.map((row) => row.subarray(0, size + 1));
  const hinted = (rows: Vector[]): Float32Array[] => rows.map((row, i) => join(row, before?.means[i] ?? []));
  const weights = weigh(hinted(linear));
  const richer = hinted(terms).map((row) => row.subarray(0, room + size));
  const curvature = curvatureOf(summaries, linear, richer, weights);

  // The networks learn all of the curvature, since its quadratic part shows them in which directions to look.
  // But only what they add to a quadratic is used, as a regression finds that part more exactly.
  const { networks, unseen } = await crossFit(data, curvature, training);
  const regress = regressionOn(terms, weights);
  const [quadratic, ofNetworks] = [regress(curvature), regress(unseen)];
  const [left, added] = [quadratic, ofNetworks].map(({ residuals }) =>
    residuals.map((row, i) => row.map((value) => value * regress.inflations[i])),
  );
  // The features as sums of the terms, [term][feature]. The networks' outputs add to the last ones.
  const byTerm = transpose([
    ...identity(count).slice(0, size + 1),
    ...quadratic.coefficients(),
    ...ofNetworks.coefficients().map((row) => row.map((value) => -value)),
  ]).slice(0, networks.length > 0 ? count : size + 1);
  const fitted = residualsOf(curvature, left);
  return {
    networks,
    features: linear.map((row, i) => join(row, fitted[i], added[i])),
    combine(coefficients) {
      const polynomial = linearNetwork(
        transform(byTerm, coefficients),
        new Float32Array(coefficients.length),
      );
      const shares = coefficients.map((row) => row.slice(-added[0].length).map((value) => value / FOLDS));
      const mapped = networks.map((network) => mapOutputs(network, shares));
      return (packed) => {
        const total = predictOnHost(polynomial, polynomialTerms(packed, size, byTerm.length));
        for (const network of mapped) {
          const values = predictOnHost(network, packed);
          for (let i = 0; i < total.length; i++) total[i] += values[i];
        }
        return total;
      };
    },
  };
}

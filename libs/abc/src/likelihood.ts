// The likelihood of the observed summaries, learnt from the simulations of one region.
import { setImmediate } from 'node:timers/promises';
import { type Network, transform, unpack } from '@spicule/network';
import {
  childKey,
  covariance,
  dot,
  mean,
  meanRow,
  multiply,
  range,
  sum,
  transpose,
  type Vector,
  whitening,
} from '@spicule/numerics';
import { fitCompression } from './compression';
import { fitEmulator } from './emulator';
import { fitNoise, type Noise } from './noise';
import type { Region } from './region';
import { regressionOn, robustWeights } from './regression';
import type { Simulation } from './simulator';
import { spreadTies } from './ties';
import type { Training } from './training';

/** From the packed places of a region to one number for each. */
export type Evaluate = (places: Float32Array, count: number) => Float64Array;

export interface Likelihood {
  /** Summaries that vary. */
  degrees: number;
  /** A summary that is constant or tied was observed at a value that it never takes. */
  isImpossible: boolean;
  /** The χ² of the observed summaries from the emulated mean. */
  chiSquares: Evaluate;
  /** The χ² of each simulation, at its θ. */
  simulatedChiSquares: number[];
  /** ln of the density of the observed summaries, if the noise were `widening` times as large. */
  logDensities(widening: number): Evaluate;
  /** The standard error that a finite number of simulations leaves in those. */
  logDensitySd: number;
  /** What the next round starts from. It is missing if no summary tells of θ. */
  learnt?: Learnt;
}

interface Learnt {
  /** Whitens the noise of the summaries, in their units. */
  white: Vector[];
  /** The emulated means of the compressed summaries. */
  means(thetas: Vector[]): Vector[];
  networks: Network[];
  noise: Noise;
}

interface Data {
  observed: Vector;
  simulations: Simulation[];
  region: Region;
  /** With the least χ² that it gave. */
  before?: Learnt & { chiSquare: number };
}

/** Centres the summaries that vary, and scales them to order one. */
function scalingOf(rows: Vector[]): { varying: number[]; sds: number[]; scale(row: Vector): Float64Array } {
  const centre = meanRow(rows);
  const varying = range(centre.length).filter((j) => rows.some((row) => row[j] !== rows[0][j]));
  const sds = varying.map((j) =>
    Math.sqrt(rows.reduce((total, row) => total + (row[j] - centre[j]) ** 2, 0) / rows.length),
  );
  const scale = (row: Vector): Float64Array => {
    const scaled = new Float64Array(varying.length);
    for (let k = 0; k < scaled.length; k++) scaled[k] = (row[varying[k]] - centre[varying[k]]) / sds[k];
    return scaled;
  };
  return { varying, sds, scale };
}

const squareOfFirst = (count: number, values: Float32Array): number => dot(values.subarray(0, count), values);

const constant =
  (value: number): Evaluate =>
  (_, count) =>
    new Float64Array(count).fill(value);

const UNINFORMED = { degrees: 1, chiSquares: constant(0), simulatedChiSquares: [], logDensitySd: 0 };

export async function fitLikelihood(
  { observed, simulations, region, before }: Data,
  { cycles, noiseNetworks, key }: Training & { noiseNetworks: number },
): Promise<Likelihood> {
  const simulated = simulations.map(({ summaries }) => summaries);
  const { rows, nodes, logCellVolume, loss, isImpossible } = spreadTies(
    simulated,
    observed,
    childKey(key, 'ties'),
  );
  const { varying, sds, scale } = scalingOf(rows);
  if (varying.length === 0) return { ...UNINFORMED, isImpossible, logDensities: () => constant(0) };
  const summaries = rows.map(scale);
  const [thetas, ids] = [simulations.map(({ theta }) => theta), simulations.map(({ id }) => id)];
  const places = unpack(region(thetas).places, thetas.length);
  const ones = thetas.map(() => 1);
  const whitened =
    before &&
    transform(
      before.white.map((row) => varying.map((j, k) => row[j] * sds[k])),
      summaries,
    );
  const weigh = (features: Vector[]): Vector =>
    before && whitened
      ? robustWeights(regressionOn(features, ones)(whitened).residuals, before.chiSquare)
      : ones;
  const { features, combine, networks } = await fitEmulator(
    { places, ids, summaries, weigh, before: before && { ...before, means: before.means(thetas) } },
    { cycles, key: childKey(key, 'mean') },
  );
  const weights = weigh(features);
  const regress = regressionOn(features, weights);
  await setImmediate();
  const { white, terms, linearCount, fitted, compress, logRest } = await fitCompression(
    summaries,
    regress,
    weights,
  );
  const seen = nodes.map((node) => compress(scale(node)));
  const observedRest = mean(seen.map(({ restChiSquare }) => restChiSquare));
  const logOthers = mean(seen.map(logRest)) - sum(sds.map(Math.log)) + logCellVolume + loss;
  // The `loss` is a guess, and so counts as an error too. The skewness of counts adds a variance of about its size.
  const common = {
    degrees: varying.length,
    isImpossible,
    logDensitySd: Math.sqrt(terms / simulations.length + loss ** 2 + loss),
  };
  // The simulations were fitted to, and so their χ² falls short of a new one's (Akaike 1974).
  const simulatedRests = fitted.map(({ restChiSquare }) => restChiSquare + (2 * terms) / simulations.length);
  const size = seen[0].values.length;
  if (size === 0) {
    const [chiSquares, logDensities] = [constant(observedRest), () => constant(logOthers)];
    return { ...common, chiSquares, logDensities, simulatedChiSquares: simulatedRests };
  }

  const means = regress(fitted.map(({ values }) => values));
  // Triangular, so the first values of a residual stay those of the linear combinations.
  const unit = whitening(
    covariance(means.residuals, weights).map((row, i) => row.map((v, j) => v + (i === j ? 1e-6 : 0))),
  );
  const residuals = transform(unit, means.residuals);
  const emulate = combine(transpose(transpose(means.coefficients()).map((slopes) => multiply(unit, slopes))));
  const noise = await fitNoise(
    { inputs: places, targets: residuals, ids, before: before?.noise },
    { cycles, count: noiseNetworks, key: childKey(key, 'noise') },
  );
  /** The mean, over the nodes, of a function of the observation's residuals. */
  const observe = (
    widening: number,
    of: (residuals: Float32Array, packed: Float32Array) => Vector,
  ): Evaluate => {
    const targets = nodes.map((node) => multiply(unit, compress(scale(node), widening).values));
    return (packed) => {
      const emulated = emulate(packed);
      const from = (target: Float64Array): Float32Array => {
        const offsets = new Float32Array(emulated.length);
        for (let at = 0; at < offsets.length;)
          for (let j = 0; j < size; j++, at++) offsets[at] = (target[j] - emulated[at]) / widening;
        return offsets;
      };
      return meanRow(targets.map((target) => of(from(target), packed)));
    };
  };
  const logNorm = logOthers + sum(unit.map((row, j) => Math.log(row[j])));
  return {
    ...common,
    simulatedChiSquares: residuals.map(
      (residual, i) => squareOfFirst(linearCount, residual) + simulatedRests[i],
    ),
    chiSquares: observe(1, (offsets) =>
      unpack(offsets, offsets.length / size).map((row) => squareOfFirst(linearCount, row) + observedRest),
    ),
    logDensities: (widening) =>
      observe(widening, (offsets, packed) =>
        noise.logDensities(packed, offsets).map((value) => value + logNorm),
      ),
    learnt: {
      white: white.map((row) => {
        const unscaled = new Float64Array(observed.length);
        varying.forEach((j, k) => (unscaled[j] = row[k] / sds[k]));
        return unscaled;
      }),
      means: (points) => unpack(emulate(region(points).places), points.length),
      networks,
      noise,
    },
  };
}

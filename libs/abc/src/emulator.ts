import { initialNetwork, mapOutputs, type Network, predict, train } from '@spicule/network';
import {
  childKey,
  clamp,
  covariance,
  dot,
  type Key,
  median,
  multiply,
  subtract,
  type Vector,
  whitening,
} from '@spicule/numerics';
import { fitScaling, packRows, type Scaling, unpackRows } from './scaling';
import type { Simulation } from './simulator';

/** A network from parameters to the mean of their summaries. */
export interface Emulator {
  network: Network;
  inputs: Scaling;
  outputs: Scaling;
}

const HIDDEN = [96, 96];

/** Untrained, and scaled to a sample from the prior. */
export function initialEmulator(simulations: Simulation[], key: Key): Emulator {
  const inputs = fitScaling(simulations.map(({ theta }) => theta));
  const outputs = fitScaling(simulations.map(({ summaries }) => summaries));
  return {
    network: initialNetwork(
      [inputs.centre.length, ...HIDDEN, outputs.centre.length],
      childKey(key, 'emulator'),
    ),
    inputs,
    outputs,
  };
}

export async function trainEmulator(
  emulator: Emulator,
  simulations: Simulation[],
  steps: number,
  key: Key,
): Promise<Emulator> {
  const network = await train(emulator.network, {
    inputs: packRows(
      simulations.map(({ theta }) => theta),
      emulator.inputs,
    ),
    targets: packRows(
      simulations.map(({ summaries }) => summaries),
      emulator.outputs,
    ),
    steps,
    batchSize: 64,
    learningRate: 4e-3,
    // Near the ridge the noise is a small part of the prior's range. Large errors far away must not drown it.
    huberDelta: 0.1,
    key,
  });
  return { ...emulator, network };
}

/** The emulator's view of one observation, in coordinates where noise and emulator error together are white. */
export interface Likelihood {
  /** Summaries that vary. */
  degrees: number;
  /** A simulation's summaries, less the observed ones. */
  offsetOf(summaries: Vector): Float64Array;
  /** The same for the emulated mean at each θ. */
  offsets(thetas: Float64Array[]): Float32Array[];
  chiSquares(thetas: Float64Array[]): Float64Array;
}

/** Simulations' summaries less their emulated means, in the network's units. */
function residualsOf({ network, inputs, outputs }: Emulator, simulations: Simulation[]): Float64Array[] {
  const width = outputs.centre.length;
  const emulated = unpackRows(
    predict(
      network,
      packRows(
        simulations.map(({ theta }) => theta),
        inputs,
      ),
    ),
    width,
  );
  const simulated = unpackRows(
    packRows(
      simulations.map(({ summaries }) => summaries),
      outputs,
    ),
    width,
  );
  return simulated.map((row, i) =>
    subtract(row, emulated[i]).map((residual, j) => (outputs.factors[j] ? residual : 0)),
  );
}

/** The median of χ² with these degrees of freedom, by Wilson and Hilferty. */
function medianChiSquare(degrees: number): number {
  return degrees * (1 - 2 / (9 * degrees)) ** 3;
}

/**
 * The noise is the covariance of the residuals on `recent` simulations, scaled up to the error on `heldOut` ones.
 * So a poor emulator gives a wide likelihood.
 */
export function fitLikelihood(
  emulator: Emulator,
  data: { observed: Vector; recent: Simulation[]; heldOut: Simulation[] },
): Likelihood {
  const { inputs, outputs } = emulator;
  const width = outputs.centre.length;
  const degrees = Math.max(1, outputs.factors.filter(Boolean).length);
  // With few simulations for each summary, most of their correlations are chance.
  const keep = 1 - clamp((degrees / data.recent.length) ** 2, 0.002, 1);
  const noise = covariance(residualsOf(emulator, data.recent), undefined, new Float64Array(width));
  const unscaled = whitening(noise.map((row, i) => row.map((entry, j) => (i === j ? entry : keep * entry))));
  const errors = residualsOf(emulator, data.heldOut).map((residual) => multiply(unscaled, residual));
  const excess = Math.max(1, median(errors.map((error) => dot(error, error))) / medianChiSquare(degrees));
  const white = unscaled.map((row) => row.map((entry) => entry / Math.sqrt(excess)));
  const target = packRows([data.observed], outputs);
  const network = mapOutputs(emulator.network, white, target);
  const emulate = (thetas: Float64Array[]): Float32Array => predict(network, packRows(thetas, inputs));
  return {
    degrees,
    offsetOf: (summaries) => multiply(white, subtract(packRows([summaries], outputs), target)),
    offsets: (thetas) => unpackRows(emulate(thetas), width),
    chiSquares(thetas) {
      const offsets = emulate(thetas);
      const squares = new Float64Array(thetas.length);
      for (let i = 0, at = 0; i < squares.length; i++) {
        let total = 0;
        for (const end = at + width; at < end; at++) total += offsets[at] * offsets[at];
        squares[i] = total;
      }
      return squares;
    },
  };
}

/** Noise alone rarely gives a χ² above this. */
export function plausibleChiSquare(degrees: number): number {
  return degrees + 3 * Math.sqrt(2 * degrees) + 10;
}

/** Gaussian while χ² is plausible. Beyond, the noise grows with the misfit, so a bad fit is never a sharp one. */
export function logLikelihoods(likelihood: Likelihood, thetas: Float64Array[]): Float64Array {
  const limit = plausibleChiSquare(likelihood.degrees);
  return likelihood
    .chiSquares(thetas)
    .map((chi2) => (chi2 <= limit ? -chi2 / 2 : (-limit / 2) * (1 + Math.log(chi2 / limit))));
}

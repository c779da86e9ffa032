import { covariance, median, multiply, subtract, type Vector } from '@spicule/numerics';
import { type MeanModel, residualsOf, squaredErrors } from './mean-model';
import { packRows, unpackRows } from './scaling';
import type { Simulation } from './simulator';
import { sparseWhitening } from './sparse-whitening';

/** The emulator's view of one observation, in coordinates where noise and emulator error together are white. */
export interface Likelihood {
  /** Summaries that vary. */
  degrees: number;
  /** From scaled summaries to those coordinates. */
  white: Float64Array[];
  /** A simulation's summaries, less the observed ones. */
  offsetOf(summaries: Vector): Float64Array;
  /** The same for the emulated mean at each θ. */
  offsets(thetas: Float64Array[]): Float32Array[];
  /** The same by another model of the same scaled summaries. */
  offsetsBy(other: MeanModel): (thetas: Float64Array[]) => Float32Array[];
  chiSquares(thetas: Float64Array[]): Float64Array;
  /** Each held-out simulation's χ² from its own emulated mean. */
  errors: number[];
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
  model: MeanModel,
  data: { observed: Vector; recent: Simulation[]; heldOut: Simulation[] },
): Likelihood {
  const { outputs } = model;
  const width = outputs.centre.length;
  const degrees = Math.max(1, outputs.factors.filter(Boolean).length);
  const noise = covariance(residualsOf(model, data.recent), undefined, new Float64Array(width));
  const unscaled = sparseWhitening(noise, data.recent.length);
  const errors = squaredErrors(model, data.heldOut, unscaled);
  const excess = Math.max(1, median(errors) / medianChiSquare(degrees));
  const white = unscaled.map((row) => row.map((entry) => entry / Math.sqrt(excess)));
  const target = packRows([data.observed], outputs);
  const emulate = model.mapped(white, target);
  return {
    degrees,
    white,
    errors: errors.map((error) => error / excess),
    offsetOf: (summaries) => multiply(white, subtract(packRows([summaries], outputs), target)),
    offsets: (thetas) => unpackRows(emulate(thetas), width),
    offsetsBy(other) {
      const own = other.mapped(white, target);
      return (thetas) => unpackRows(own(thetas), width);
    },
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
export function logLikelihoodOf(chiSquare: number, degrees: number): number {
  const limit = plausibleChiSquare(degrees);
  return chiSquare <= limit ? -chiSquare / 2 : (-limit / 2) * (1 + Math.log(chiSquare / limit));
}

export function logLikelihoods({ chiSquares, degrees }: Likelihood, thetas: Float64Array[]): Float64Array {
  return chiSquares(thetas).map((chiSquare) => logLikelihoodOf(chiSquare, degrees));
}

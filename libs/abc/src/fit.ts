// How well the best parameters fit.
import { childKey, type Key } from '@spicule/numerics';
import { type Likelihood, logLikelihoods, plausibleChiSquare } from './likelihood';
import type { Prior } from './prior';
import { moveCloud, temper } from './tempering';
import type { WorkingPrior } from './working-prior';

export interface Fit {
  best: Float64Array;
  chiSquare: number;
  degrees: number;
  /** The share of the region's simulations that lie further from the emulator than the observation does. */
  pValue: number;
  /** The factor by which the noise was raised to match a misfit; 1 if there is none. */
  widening: number;
}

const WALKERS = 500;
const MOVES = 40;

/** The best fit within the region, and a sample of the emulator's posterior there. */
export async function judgeFit(
  prior: Prior,
  region: WorkingPrior,
  likelihood: Likelihood,
  key: Key,
): Promise<{ fit: Fit; typical: Float64Array[] }> {
  const logLikelihood = (thetas: Float64Array[]): Float64Array => logLikelihoods(likelihood, thetas);
  const corrected = (thetas: Float64Array[]): Float64Array => {
    const corrections = region.logCorrection(thetas);
    return logLikelihood(thetas).map((value, i) => value + corrections[i]);
  };
  const target = {
    prior: { ...region, sample: (count: number) => region.walkers.slice(0, count) },
    logLikelihood: corrected,
  };
  const typical = await temper(target, WALKERS, childKey(key, 'typical'));
  const peak = moveCloud(target, typical, { power: 3, moves: MOVES, key: childKey(key, 'peak') }).thetas;
  const atPeak = logLikelihood(peak);
  const logPosteriors = prior.logDensity(peak).map((value, i) => value + atPeak[i]);
  const best = peak[logPosteriors.indexOf(Math.max(...logPosteriors))];
  const [chiSquare] = likelihood.chiSquares([best]);
  const { degrees, errors } = likelihood;
  const pValue = (1 + errors.filter((error) => error >= chiSquare).length) / (1 + errors.length);
  const widening = chiSquare > plausibleChiSquare(degrees) ? Math.sqrt(chiSquare / degrees) : 1;
  return { fit: { best, chiSquare, degrees, pValue, widening }, typical: typical.thetas };
}

import { childKey, type Key, quantiles } from '@spicule/numerics';
import { type Likelihood, logLikelihoods } from './likelihood';
import type { Prior } from './prior';
import { moveCloud, resampleCloud, temper } from './tempering';

/** The emulator's posterior, widened. It follows curved ridges and covers every mode that the emulator knows. */
export interface WorkingPrior extends Prior {
  /** The sample that found it. */
  walkers: Float64Array[];
  /** ln(true prior / working prior), up to a constant. */
  logCorrection(thetas: Float64Array[]): Float64Array;
}

const WALKERS = 1000;
const DECORRELATING_MOVES = 40;

/** Prior × likelihood^(1 / `flattening`). */
export async function fitWorkingPrior(
  prior: Prior,
  likelihood: Likelihood,
  flattening: number,
  key: Key,
): Promise<WorkingPrior> {
  const logLikelihood = (thetas: Float64Array[]): Float64Array =>
    logLikelihoods(likelihood, thetas).map((value) => value / flattening);
  const target = { prior, logLikelihood };
  const cloud = await temper(target, WALKERS, key);
  const [edge] = quantiles(cloud.logLikelihoods, [0.001]);
  return {
    bounds: prior.bounds,
    walkers: cloud.thetas,
    sample(count, sampleKey) {
      const copies = resampleCloud(
        cloud,
        cloud.thetas.map(() => 1),
        Math.max(count, WALKERS),
        childKey(sampleKey, 'copy'),
      );
      return moveCloud(target, copies, { power: 1, moves: DECORRELATING_MOVES, key: sampleKey }).thetas.slice(
        0,
        count,
      );
    },
    // Cut off where no walker went, so that no simulation is spent there.
    logDensity(thetas) {
      const logPriors = prior.logDensity(thetas);
      return logLikelihood(thetas).map((value, i) =>
        value >= edge ? logPriors[i] + value - cloud.logEvidence : -Infinity,
      );
    },
    logCorrection: (thetas) => logLikelihood(thetas).map((value) => -value),
  };
}

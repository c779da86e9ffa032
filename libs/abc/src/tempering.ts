// Samples prior × a cheap likelihood, by tempered SMC with differential-evolution moves.
import {
  childKey,
  effectiveSampleSize,
  type Key,
  logSumExp,
  normaliseLogWeights,
  Random,
  range,
  resample,
} from '@spicule/numerics';
import type { Prior } from './prior';

export interface Target {
  prior: Prior;
  logLikelihood(thetas: Float64Array[]): Float64Array;
}

export interface Cloud {
  thetas: Float64Array[];
  logLikelihoods: Float64Array;
}

const KEPT_ESS_SHARE = 0.6;
const MOVES_PER_STEP = 12;
const MAX_STEPS = 200;

/** Differences between other walkers, at every scale and in a random subset of coordinates, follow ridges and hop between modes. */
function propose(theta: Float64Array, walkers: Float64Array[], random: Random): Float64Array {
  const [a, b] = [walkers[random.index(walkers.length)], walkers[random.index(walkers.length)]];
  const scale = Math.min(1, 1.2 * 0.03 ** (random.uniform() ** 1.5));
  const share = random.uniform() < 0.6 ? 1 : 0.25;
  const moved = theta.slice();
  for (let j = 0; j < moved.length; j++)
    if (share === 1 || random.uniform() < share) moved[j] += scale * (a[j] - b[j]);
  return moved;
}

/** Metropolis moves that keep prior × likelihood^`power` as it is. */
export function moveCloud(
  target: Target,
  cloud: Cloud,
  plan: { power: number; moves: number; key: Key },
): Cloud {
  const random = new Random(plan.key);
  const thetas = [...cloud.thetas];
  const logLikelihoods = cloud.logLikelihoods.slice();
  const logPriors = target.prior.logDensity(thetas);
  for (let move = 0; move < plan.moves; move++) {
    const proposals = thetas.map((theta) => propose(theta, thetas, random));
    const priors = target.prior.logDensity(proposals);
    const inside = range(thetas.length).filter((i) => priors[i] > -Infinity);
    if (inside.length === 0) continue;
    target.logLikelihood(inside.map((i) => proposals[i])).forEach((logLikelihood, k) => {
      const i = inside[k];
      if (
        Math.log(random.uniform()) <
        plan.power * (logLikelihood - logLikelihoods[i]) + priors[i] - logPriors[i]
      ) {
        [thetas[i], logLikelihoods[i], logPriors[i]] = [proposals[i], logLikelihood, priors[i]];
      }
    });
  }
  return { thetas, logLikelihoods };
}

/** `count` walkers from a cloud, shuffled, so that any part of them is a fair sample. */
export function resampleCloud(cloud: Cloud, weights: ArrayLike<number>, count: number, key: Key): Cloud {
  const random = new Random(key);
  const picks = resample(weights, count, random.uniform());
  for (let i = picks.length - 1; i > 0; i--) {
    const j = random.index(i + 1);
    [picks[i], picks[j]] = [picks[j], picks[i]];
  }
  return {
    thetas: picks.map((i) => cloud.thetas[i]),
    logLikelihoods: Float64Array.from(picks, (i) => cloud.logLikelihoods[i]),
  };
}

function largestStep(logLikelihoods: Float64Array, remaining: number): number {
  const keepsEnough = (step: number): boolean =>
    effectiveSampleSize(normaliseLogWeights(logLikelihoods.map((value) => step * value))) >=
    KEPT_ESS_SHARE * logLikelihoods.length;
  let step = remaining;
  while (!keepsEnough(step) && step > 1e-9) step *= 0.8;
  return step;
}

/** `logEvidence` is the log of the integral of prior × likelihood. */
export async function temper(
  target: Target,
  count: number,
  key: Key,
): Promise<Cloud & { logEvidence: number }> {
  const thetas = target.prior.sample(count, childKey(key, 'start'));
  let cloud: Cloud = { thetas, logLikelihoods: target.logLikelihood(thetas) };
  let logEvidence = 0;
  for (let index = 1, remaining = 1; remaining > 0; index++) {
    const step = index < MAX_STEPS ? largestStep(cloud.logLikelihoods, remaining) : remaining;
    const logWeights = cloud.logLikelihoods.map((value) => step * value);
    remaining -= step;
    logEvidence += logSumExp(logWeights) - Math.log(count);
    cloud = resampleCloud(cloud, normaliseLogWeights(logWeights), count, childKey(key, 'resample', index));
    const moves = remaining > 0 ? MOVES_PER_STEP : 4 * MOVES_PER_STEP;
    cloud = moveCloud(target, cloud, { power: 1 - remaining, moves, key: childKey(key, 'move', index) });
    // The simulator may need this thread to keep its workers fed.
    await new Promise(setImmediate);
  }
  return { ...cloud, logEvidence };
}

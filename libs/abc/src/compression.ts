import { initialNetwork, predict, train } from '@spicule/network';
import {
  childKey,
  covariance,
  type Key,
  multiply,
  principalAxes,
  Random,
  range,
  subtract,
  type Vector,
  whitening,
} from '@spicule/numerics';
import type { Likelihood } from './likelihood';
import { fitMomentCompression, suitsMoments } from './moment-compression';
import { fitScaling, packRows, unpackRows } from './scaling';
import type { SearchResult } from './search';

/** From whitened offsets (see `Likelihood`) to a few numbers of comparable scale. */
type Compression = (offset: Vector) => Float64Array;

const PARAMETER_DRAWS = 4000;
const NOISE_DRAWS = 8;
const STEPS = 4000;
/** Directions in which the parameters move the summaries by less than this share of the noise say nothing. */
const LEAST_SIGNAL_VARIANCE = 0.02;

/** So few summaries may tell more than the mean that the emulator knows. */
export function hasFewSummaries({ degrees }: Likelihood, dimension: number): boolean {
  return degrees <= 2 * dimension;
}

/**
 * Learns the posterior mean under the working prior, one number for each parameter (Fearnhead and Prangle 2012).
 * It learns from the emulator, which has examples without end and cannot be learnt by heart.
 * @param noise the standard deviation of each whitened summary
 */
export async function fitCompression(
  { region, simulations }: SearchResult,
  likelihood: Likelihood,
  noise: number,
  key: Key,
): Promise<Compression> {
  const dimension = region.bounds.length;
  if (hasFewSummaries(likelihood, dimension)) {
    return suitsMoments(simulations, likelihood, dimension)
      ? fitMomentCompression(simulations, likelihood, key)
      : (offset) => Float64Array.from(offset);
  }

  const thetas = region.sample(PARAMETER_DRAWS, childKey(key, 'draw'));
  const offsets = likelihood.offsets(thetas);
  const axes = principalAxes(covariance(offsets.slice(0, 1000)))
    .filter(({ variance }, rank) => rank === 0 || variance > LEAST_SIGNAL_VARIANCE * noise ** 2)
    .map(({ axis }) => axis);
  const signals = offsets.map((offset) => multiply(axes, offset));
  const random = new Random(childKey(key, 'noise'));
  const noisy = range(NOISE_DRAWS).flatMap(() =>
    signals.map((signal) => signal.map((value) => value + noise * random.normal())),
  );
  const inputs = fitScaling(noisy);
  // Whitened, so that the thin directions of a ridge are learnt as well as the long ones.
  const white = whitening(covariance(thetas));
  const whiteThetas = thetas.map((theta) => multiply(white, subtract(theta, thetas[0])));
  const targets = packRows(
    range(NOISE_DRAWS).flatMap(() => whiteThetas),
    fitScaling(whiteThetas),
  );
  const network = await train(initialNetwork([axes.length, 48, 48, dimension], childKey(key, 'network')), {
    inputs: packRows(noisy, inputs),
    targets,
    steps: STEPS,
    batchSize: 128,
    learningRate: 4e-3,
    huberDelta: 2,
    key: childKey(key, 'train'),
  });
  const estimate = (rows: Vector[]): Float32Array[] =>
    unpackRows(predict(network, packRows(rows, inputs)), dimension);
  const truths = unpackRows(targets, dimension);
  const perError = whitening(
    covariance(estimate(noisy.slice(0, PARAMETER_DRAWS)).map((row, i) => subtract(row, truths[i]))),
  );
  return (offset) => multiply(perError, estimate([multiply(axes, offset)])[0]);
}

// The guided method's moments in plain tensor ops, for all heights at once.
import { computedOnce } from '@spicule/devices';
import { range } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import type { MomentSettings } from '../moment-settings';
import { heightBefore } from './columns';

/** [height][profile][1]: the weights of a mean over each height's first `counts` profiles. */
function meanWeights(counts: number[], profiles: number): tf.Tensor {
  return tf.tensor3d(
    counts.map((count) => range(profiles).map((profile) => [profile < count ? 1 / count : 0])),
  );
}

export function plainMoments(spectra: tf.Tensor, settings: MomentSettings): tf.Tensor {
  const { counts, pixelScale, profileScale, lags } = settings;
  const [, , profiles, pixels] = spectra.shape;
  const profileWeights = meanWeights(counts, profiles);
  const shared = meanWeights(
    counts.map((count, h) => Math.min(count, counts[h - 1] ?? count)),
    profiles,
  );
  const overProfiles = (values: tf.Tensor, weights = profileWeights): tf.Tensor =>
    tf.sum(tf.mul(values, weights), 2);
  // XLA would otherwise copy both operands out of `residual` before it sums.
  const meanSquareStep = (a: tf.Tensor, b: tf.Tensor, weights = profileWeights): tf.Tensor =>
    tf.tidy(() => overProfiles(tf.mean(computedOnce(tf.squaredDifference(a, b)), 3, true), weights));
  const centred = (values: tf.Tensor): tf.Tensor[] => {
    const mean = overProfiles(values);
    return [mean, tf.sub(values, tf.expandDims(mean, 2))];
  };

  const [meanProfile, residual] = tf.tidy(() => centred(tf.asinh(tf.mul(spectra, pixelScale))));
  const [meanBrightness, level] = centred(tf.asinh(tf.mul(tf.mean(spectra, 3, true), profileScale)));
  const run = (first: number, count: number): tf.Tensor =>
    tf.slice(residual, [0, 0, 0, first], [-1, -1, -1, count]);
  const moments = [
    meanProfile,
    overProfiles(tf.square(residual)),
    ...lags.map((lag) => tf.tidy(() => meanSquareStep(run(lag, pixels - lag), run(0, pixels - lag)))),
    meanBrightness,
    overProfiles(tf.square(level)),
    overProfiles(tf.mul(level, tf.square(level))),
    ...[level, residual].map((values) => tf.tidy(() => meanSquareStep(values, heightBefore(values), shared))),
  ];
  return tf.concat(moments, 2);
}

// The guided method's moments in plain tensor ops, one height after another.
import * as tf from '@tensorflow/tfjs-core';
import type { MomentSettings } from '../ops/profile-moments';

/** [particle][profile][pixel], with one pixel for the level. */
type Deviations = Record<'residual' | 'level', tf.Tensor>;

/** [particle][1] */
function meanOfAll(values: tf.Tensor): tf.Tensor {
  return tf.mean(tf.reshape(values, [values.shape[0], -1]), 1, true);
}

function meanSquareStep(a: tf.Tensor, b: tf.Tensor): tf.Tensor {
  const shared = a.shape.map((size, axis) => Math.min(size, b.shape[axis]));
  return tf.tidy(() => meanOfAll(tf.squaredDifference(tf.slice(a, 0, shared), tf.slice(b, 0, shared))));
}

function heightMoments(
  profiles: tf.Tensor,
  { pixelScale, profileScale, lags }: MomentSettings,
  below?: Deviations,
): Deviations & { moments: tf.Tensor } {
  const g = tf.asinh(tf.mul(profiles, pixelScale));
  const meanProfile = tf.mean(g, 1);
  const residual = tf.sub(g, tf.expandDims(meanProfile, 1));
  const brightness = tf.asinh(tf.mul(tf.mean(profiles, 2, true), profileScale));
  const meanBrightness = meanOfAll(brightness);
  const level = tf.sub(brightness, tf.expandDims(meanBrightness, 1));
  const moments = [
    meanProfile,
    tf.mean(tf.square(residual), 1),
    ...lags.map((lag) => tf.tidy(() => meanSquareStep(tf.slice(residual, [0, 0, lag]), residual))),
    meanBrightness,
    meanOfAll(tf.square(level)),
    meanOfAll(tf.mul(level, tf.square(level))),
    meanSquareStep(level, below?.level ?? level),
    meanSquareStep(residual, below?.residual ?? residual),
  ];
  return { residual, level, moments: tf.concat(moments, 1) };
}

export function plainMoments(spectra: tf.Tensor, settings: MomentSettings): tf.Tensor {
  const [particles, , , pixels] = spectra.shape;
  let below: Deviations | undefined;
  const heights = settings.counts.map((count, h) => {
    const { moments, ...own } = tf.tidy(() => {
      const profiles = tf.reshape(tf.slice(spectra, [0, h], [-1, 1, count]), [particles, count, pixels]);
      return heightMoments(profiles, settings, below);
    });
    tf.dispose(below);
    below = own;
    return moments;
  });
  return tf.stack(heights, 1);
}

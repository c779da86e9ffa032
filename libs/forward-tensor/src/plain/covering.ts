// A hit that covers only part of its pixel has no Gaussian depth, and so no bin. It is replaced by the Gaussian that
// covers the whole pixel and absorbs as much, both at its centre and over the whole line.
import * as tf from '@tensorflow/tfjs-core';
import { madd } from './columns';

/** Fitted to the curve of growth, ∫ (1 − exp(−τ e^−x²)) dx / √π, within 1.2% up to τ = 10⁴. */
const GROWTH = [1.2393, 3.2317, 4.096, 1.2772];

/** The square of the curve of growth, over `GROWTH[0]`. */
function squaredGrowth(depth: tf.Tensor): tf.Tensor {
  const [scale, a, b, c] = GROWTH;
  const slowing = tf.div(madd(depth, a / scale, 1 / scale), madd(madd(depth, c, b), depth, 1));
  return tf.log1p(tf.mul(tf.square(depth), slowing));
}

/** The Gaussian's central depth, and its width as a multiple of the hit's. */
export function wholePixel(depth: tf.Tensor, covering: tf.Tensor): Record<'depth' | 'widening', tf.Tensor> {
  const share = tf.clipByValue(covering, 1e-4, 1 - 1e-6);
  const coveredDepth = tf.div(tf.maximum(depth, 1e-12), share);
  const peak = tf.neg(tf.log1p(tf.mul(share, tf.expm1(tf.neg(coveredDepth)))));
  return {
    depth: peak,
    widening: tf.mul(share, tf.sqrt(tf.div(squaredGrowth(coveredDepth), squaredGrowth(peak)))),
  };
}

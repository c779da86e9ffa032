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

/**
 * A thick hit that covers part of its pixel has a flat top, which no Gaussian has. Where there are profiles of the
 * wings, the depth takes some of those too. The numbers were fitted for depths up to 300 and coverings from ¼: the
 * absorption is within 13% of its peak and 2.5% of its area, and the reversal within 3% of that area.
 * The Gaussian alone is off by up to 27% of the peak.
 * @returns the new widening, and the amounts of the wings for each unit of depth and of depth × reversal
 */
export function flattened({
  depth,
  widening,
}: ReturnType<typeof wholePixel>): Record<'widening' | 'ofDepth' | 'ofReversal', tf.Tensor> {
  const [flatness, opaque] = [tf.sub(1, tf.div(1, widening)), tf.div(depth, tf.add(depth, 1))];
  const fitted = (a: number, b: number, c: number): tf.Tensor =>
    tf.mul(flatness, madd(flatness, b, madd(opaque, c, a)));
  return {
    widening: tf.div(widening, tf.add(fitted(2.76, -1.79, -1.06), 1)),
    ofDepth: fitted(23.14, -13.97, -3.96),
    ofReversal: tf.add(fitted(0.62, 14.96, 4.24), 1),
  };
}

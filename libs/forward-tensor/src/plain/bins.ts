// The bins of the histogram. Each stands for one line profile: a Doppler shift and, where they vary, a width.
import { computedOnce } from '@spicule/devices';
import { range } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { hasOneProfile } from '../scene/groups';
import type { Scene } from '../scene/scene';
import { takeFromRows } from './arithmetic';
import { steps } from './columns';

/** Between neighbouring widths. A mixture of the two is within 0.8% of any profile between them. */
const WIDTH_RATIO = 1.3;
/** They span a factor of 30. Wider lines have wider bins, so the last ones cost little. */
const WIDTHS = 14;
/** A law may narrow a line below what the scene expects. */
const NARROWING = 2;

export interface Bins {
  /** The narrowest width, and the step between its bins. */
  widthA: number;
  binA: number;
  /** The middle of the grid. Each width's bins lie evenly about it. */
  middleA: number;
  /** For each width, its middle bin, and how many lie to either side. */
  middles: number[];
  sides: number[];
  count: number;
}

export function binsOf(scene: Scene): Bins {
  const { grid, depth, populations } = scene;
  const saturation = Math.log1p(depth);
  const widthA =
    scene.widthA / (populations.some(({ program }) => program.widthA.scope === 'hit') ? NARROWING : 1);
  // A saturated line shows the far wings of the profile, where the binning errs most.
  const binA = widthA * Math.min(0.5, 0.7 / Math.sqrt(saturation));
  const halfSpanA = (grid.stepA * (grid.cells - 1)) / 2;
  // Hits beyond the outermost bins go into those, whose profiles do not reach the grid.
  const sides = range(hasOneProfile(scene) ? 1 : WIDTHS).map(
    (k) => 2 + Math.round((halfSpanA / WIDTH_RATIO ** k + widthA * Math.sqrt(12 + saturation)) / binA),
  );
  let count = 0;
  const middles = sides.map((side) => (count += 2 * side + 1) - side - 1);
  return { widthA, binA, middleA: grid.startA + halfSpanA, middles, sides, count };
}

/**
 * Each bin's centre on the grid, and the inverse of its width, in cells. Sharing a hit among three bins widens
 * every line by the same amount, which this takes back. Bins beyond the last have no profile.
 */
export function binShapes(
  { grid }: Scene,
  bins: Bins,
  size: number,
): Record<'centres' | 'sharpness', Float32Array> {
  const [centres, sharpness] = [new Float32Array(size), new Float32Array(size)];
  bins.sides.forEach((side, k) => {
    const [widthA, binA] = [bins.widthA, bins.binA].map((lengthA) => lengthA * WIDTH_RATIO ** k);
    const middle = bins.middles[k];
    for (let bin = -side; bin <= side; bin++)
      centres[middle + bin] = (grid.cells - 1) / 2 + (bin * binA) / grid.stepA;
    sharpness.fill(grid.stepA / Math.sqrt(widthA ** 2 - binA ** 2 / 2), middle - side, middle + side + 1);
  });
  return { centres, sharpness };
}

/** A tile's `Bins`. The lists are [row][entry], and the numbers [row][1][1]. */
export type BinTensors = Record<
  'widthA' | 'binA' | 'middleA' | 'middles' | 'sides' | 'centres' | 'sharpness' | 'stepA',
  tf.Tensor
>;

/** [row][bin][cell]. Each φ has the area of a line of unit depth and the narrowest width. `wings` is φ (1 − φ)³. */
export function lineProfiles(bins: BinTensors, cells: number, part: 'whole' | 'wings' = 'whole'): tf.Tensor {
  const [centres, sharpness] = [bins.centres, bins.sharpness].map((list) => tf.expandDims(list, 2));
  const x = tf.mul(tf.sub(steps([cells]), centres), sharpness);
  // Further out the exponential is subnormal, which makes a processor's products a hundred times slower.
  const profile = tf.exp(tf.neg(tf.minimum(tf.square(x), 40)));
  const whole = tf.mul(profile, tf.mul(sharpness, tf.div(bins.widthA, bins.stepA)));
  const away = tf.sub(1, profile);
  return part === 'whole' ? whole : tf.mul(tf.mul(whole, away), tf.square(away));
}

/** Shares of a hit, for three bins in a row. */
export interface Deposit {
  firstBin: tf.Tensor;
  shares: tf.Tensor[];
}

/** Among three bins, by a quadratic spline. `place` is in bins from the `middle` one. */
function amongShifts(place: tf.Tensor, middle: tf.Tensor, side: tf.Tensor): Deposit {
  const inside = tf.minimum(tf.maximum(place, tf.sub(1, side)), tf.sub(side, 1));
  const nearest = tf.floor(tf.add(inside, 0.5));
  const offset = tf.sub(inside, nearest);
  const [lower, upper] = [-0.5, 0.5].map((edge) => tf.mul(tf.square(tf.add(offset, edge)), 0.5));
  return {
    firstBin: tf.add(nearest, tf.sub(middle, 1)),
    shares: [lower, tf.sub(0.75, tf.square(offset)), upper],
  };
}

/** How a line of unit depth is made of the bins' profiles. It keeps its area, even beyond the first or last width. */
export function deposits(
  { shiftA, widthA }: Record<'shiftA' | 'widthA', tf.Tensor>,
  bins: BinTensors,
): Deposit[] {
  const place = computedOnce(tf.div(tf.sub(shiftA, bins.middleA), bins.binA));
  if (bins.sides.shape[1] === 1)
    return [amongShifts(place, tf.expandDims(bins.middles, 2), tf.expandDims(bins.sides, 2))];

  const area = tf.div(widthA, bins.widthA);
  const level = tf.clipByValue(tf.div(tf.log(area), Math.log(WIDTH_RATIO)), 0, WIDTHS - 1.001);
  const narrower = tf.floor(level);
  const wider = tf.mul(area, tf.sub(level, narrower));
  return [tf.sub(area, wider), wider].map((part, k) => {
    const width = tf.add(narrower, k);
    const placeAtWidth = tf.mul(place, tf.exp(tf.mul(width, -Math.log(WIDTH_RATIO))));
    const { firstBin, shares } = amongShifts(
      placeAtWidth,
      takeFromRows(bins.middles, width),
      takeFromRows(bins.sides, width),
    );
    return { firstBin, shares: shares.map((share) => tf.mul(share, part)) };
  });
}

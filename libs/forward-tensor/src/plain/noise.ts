// The detector's noise in plain tensor ops.
import { counterUniform, ifLess, keyTable, take } from '@spicule/devices';
import { range } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import type { Exposure, Readout } from '../detection';
import { below, complement, heightBefore, madd, stacked } from './columns';

/** Counts of a smaller mean are drawn term by term. */
const FEW_PHOTONS = 10;
/** At that mean, one count in 40 million is larger. */
const MOST_TERMS = 31;

/** Box and Muller's transform of two streams of uniform numbers. */
function normal(radius: tf.Tensor, turn: tf.Tensor): tf.Tensor {
  return tf.tidy(() => tf.mul(tf.sqrt(tf.mul(tf.log(radius), -2)), tf.cos(tf.mul(turn, 2 * Math.PI))));
}

/** Counts the terms of the distribution that `unit` lies beyond. */
function fewPhotons(mean: tf.Tensor, unit: tf.Tensor): tf.Tensor {
  let state = tf.tidy(() => {
    const term = tf.exp(tf.neg(mean));
    const left = tf.sub(unit, term);
    return { term, left, count: below(0, left) };
  });
  for (let k = 1; k < MOST_TERMS; k++) {
    const before = state;
    state = tf.tidy(() => {
      const term = tf.mul(tf.mul(before.term, mean), 1 / k);
      const left = tf.sub(before.left, term);
      // Rounding can leave a remainder that no term would ever use up.
      return { term, left, count: madd(below(0, left), below(1e-9, term), before.count) };
    });
    tf.dispose(before);
  }
  return state.count;
}

/** Inverts the distribution by its asymptotic series in the normal deviate `z`. */
function manyPhotons(mean: tf.Tensor, z: tf.Tensor): tf.Tensor {
  const [spread, z2] = [tf.sqrt(mean), tf.square(z)];
  const shape = tf.sub(1 / 6, tf.div(z, tf.mul(spread, 72)));
  return tf.relu(tf.floor(madd(tf.add(z2, 2), shape, madd(spread, z, mean))));
}

function poisson(mean: tf.Tensor, unit: tf.Tensor, turn: tf.Tensor): tf.Tensor {
  const few = tf.tidy(() => fewPhotons(tf.minimum(mean, FEW_PHOTONS), unit));
  const many = tf.tidy(() => manyPhotons(tf.maximum(mean, FEW_PHOTONS), normal(unit, turn)));
  return ifLess(mean, FEW_PHOTONS, few, many);
}

/** Along the last axis, whose ends are joined. `taps` is [particle][1][tap]. */
function smooth(white: tf.Tensor, taps: tf.Tensor): tf.Tensor {
  const [[, , size], [, , tapCount]] = [white.shape, taps.shape];
  if (tapCount === 1) return tf.mul(white, taps);
  const edge = (tapCount - 1) / 2;
  const part = (of: tf.Tensor, first: number, count: number): tf.Tensor =>
    tf.slice(of, [0, 0, first], [-1, -1, count]);
  const ring = tf.concat([part(white, size - edge, edge), white, part(white, 0, edge)], 2);
  return range(tapCount).reduce<tf.Tensor>((before, k) => {
    const after = tf.tidy(() => madd(part(ring, k, size), part(taps, k, 1), before));
    before.dispose();
    return after;
  }, tf.scalar(0));
}

/** The most heights in a row that each share noise with the one before. */
function longestChain(readouts: Readout[]): number {
  let longest = 0;
  for (const { rowCorrelations } of readouts) {
    let chain = 0;
    for (const rho of rowCorrelations) longest = Math.max(longest, (chain = rho === 0 ? 0 : chain + 1));
  }
  return longest;
}

/** z[h] = ρ z[h − 1] + √(1 − ρ²) fresh[h]. Each round settles one more height of every chain. */
function correlateRows(fresh: tf.Tensor, rho: tf.Tensor, rounds: number): tf.Tensor {
  return range(rounds).reduce(
    (z) => tf.tidy(() => madd(heightBefore(z), rho, tf.mul(fresh, complement(rho)))),
    fresh,
  );
}

function shownForests(spectra: tf.Tensor, forestOf: number[][]): tf.Tensor {
  const [particles, heights, forests, pixels] = spectra.shape;
  const rows = forestOf.flatMap((shown, h) => shown.map((forest) => h * forests + forest));
  if (rows.length === heights * forests && rows.every((row, i) => row === i)) return spectra;
  const taken = take(tf.reshape(spectra, [particles, -1, pixels]), tf.tensor1d(rows), 1);
  return tf.reshape(taken, [particles, heights, -1, pixels]);
}

export function plainExposures(spectra: tf.Tensor, { readouts, forestOf }: Exposure): tf.Tensor {
  const [particles, heights, , pixels] = spectra.shape;
  const clean = shownForests(spectra, forestOf);
  const field = (of: (readout: Readout) => ArrayLike<number>, shape: number[]): tf.Tensor =>
    stacked(readouts.map(of), shape);
  const anyCounted = readouts.some(({ countsPhotons }) => countsPhotons);
  const white = tf.tidy(() => {
    const gain = field((readout) => [readout.gain], [1, 1, 1]);
    const variance = field(({ emptyVariance }) => emptyVariance, [heights, 1, pixels]);
    const rho = field(({ rowCorrelations }) => rowCorrelations, [heights, 1, 1]);
    const { values, shape } = keyTable(readouts.map(({ key }) => key));
    const keys = tf.tensor(values, shape);
    const units = range(anyCounted ? 4 : 2).map((stream) =>
      tf.reshape(counterUniform(keys, stream, clean.size / particles), clean.shape),
    );
    const z = correlateRows(normal(units[0], units[1]), rho, longestChain(readouts));
    const gaussian = tf.tidy(() => tf.mul(tf.sqrt(madd(clean, gain, variance)), z));
    if (!anyCounted) return gaussian;
    // The others' gain may be 0.
    const photon = field((readout) => [readout.countsPhotons ? readout.gain : 1], [1, 1, 1]);
    const photons = tf.tidy(() => poisson(tf.div(clean, photon), units[2], units[3]));
    const counted = tf.tidy(() => madd(z, tf.sqrt(variance), tf.sub(tf.mul(photons, gain), clean)));
    const counts = field(({ countsPhotons }) => [Number(countsPhotons)], [1, 1, 1]);
    return ifLess(0, counts, counted, gaussian);
  });
  const noise = smooth(
    tf.reshape(white, [particles, heights, -1]),
    field(({ taps }) => taps, [1, readouts[0].taps.length]),
  );
  const level = field(({ emptyLevel }) => emptyLevel, [heights, 1, pixels]);
  return tf.add(tf.add(clean, level), tf.reshape(noise, clean.shape));
}

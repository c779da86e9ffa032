// Transfer without sorting. Hits are added into a histogram of [slab][bin] for each ray, a matrix product turns bins
// into line profiles, and each slab is dimmed by those in front.
import { computedOnce, sumByIndex, take } from '@spicule/devices';
import { range } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import type { Deposit } from './bins';
import { madd, steps } from './columns';
import type { Tile } from './layout';

/** Stands in for a zero that would be divided by. */
const TINY = 1e-20;

/** For each [ray][row][forest][1], where its `size` entries start in an array of [row][part][ray][forest][entry]. */
function starts({ rows, rays, forests }: Tile, size: number, parts = 1): tf.Tensor {
  const inRow = steps([rays, 1, forests, 1], size);
  return tf.add(inRow, steps([rows, 1, 1], parts * rays * forests * size));
}

/** All their values, as [run][`length`]. */
const joined = (parts: tf.Tensor[], length = 1): tf.Tensor =>
  tf.concat(parts.map((part) => tf.reshape(part, [-1, length])));

/**
 * Each hit's slab, from near to far, for each population. Slabs are even in the logarithm of the depth in front, so at
 * any wavelength those that can still be seen are thin. An opaque layer counts as one unit of depth: it can hide no
 * more than all.
 * @param own each row's numbers, as [row][1][1]
 */
export function slabsOf(
  populations: Record<'depth' | 'yMm', tf.Tensor>[],
  perRow: Record<'layers' | 'slabs' | 'typicalYMm', tf.Tensor>,
  tile: Tile,
): tf.Tensor[] {
  const { rows, rays, forests, layers } = tile;
  const places = populations.map(({ yMm }) => {
    const nearness = tf.div(yMm, tf.add(tf.abs(yMm), perRow.typicalYMm));
    return tf.add(tf.floor(tf.mul(tf.sub(1, nearness), madd(perRow.layers, 0.5, -1))), starts(tile, layers));
  });
  const allPlaces = computedOnce(tf.reshape(joined(places), [-1]));
  const depths = joined(populations.map(({ depth }) => depth));
  const sums = sumByIndex(depths, allPlaces, rows * rays * forests * layers);
  const byLayer = computedOnce(tf.minimum(tf.reshape(sums, [rows, rays * forests, layers]), 1));
  const folds = tf.log1p(tf.cumsum(byLayer, 2, true));
  const allFolds = tf.log1p(tf.sum(byLayer, 2, true));
  const slabsPerFold = tf.div(tf.sub(perRow.slabs, 0.01), tf.add(allFolds, TINY));
  const slabOfLayer = computedOnce(tf.reshape(tf.floor(tf.mul(folds, slabsPerFold)), [-1]));
  const slabs = take(slabOfLayer, allPlaces);
  return places.map(({ shape, size }, p) => tf.reshape(tf.slice(slabs, p * size, size), shape));
}

/** One population's hits in one line. */
export interface Absorbers {
  slab: tf.Tensor;
  /** The depth and the emission, for each kind of profile. */
  whole: tf.Tensor[];
  wings: tf.Tensor[];
  deposits: Deposit[];
}

/** [row][depth or emission][ray × forest][slab][cell], for `profiles` of [row][bin][cell]. */
function slabSpectra(
  populations: Absorbers[],
  kind: 'whole' | 'wings',
  profiles: tf.Tensor,
  tile: Tile,
): tf.Tensor {
  const { rows, rays, forests, slabs, bins, cells } = tile;
  const size = rays * forests * slabs * bins;
  const runs = populations.flatMap(({ slab, deposits, [kind]: parts }) => {
    const slabStart = madd(slab, bins, starts(tile, slabs * bins, 2));
    return deposits.flatMap(({ firstBin, shares }) =>
      parts.map((whole, part) => ({
        start: tf.add(tf.add(slabStart, firstBin), part * size),
        values: tf.stack(
          shares.map((share) => tf.mul(whole, share)),
          4,
        ),
      })),
    );
  });
  const sums = sumByIndex(
    joined(
      runs.map(({ values }) => values),
      3,
    ),
    joined(runs.map(({ start }) => start)),
    rows * 2 * size,
  );
  const spectra = tf.matMul(tf.reshape(sums, [rows, -1, bins]), profiles);
  return tf.reshape(spectra, [rows, 2, rays * forests, slabs, cells]);
}

/** [row][ray × forest][cell] */
export function transfer(
  populations: Absorbers[],
  { whole, wings }: { whole: tf.Tensor; wings?: tf.Tensor },
  tile: Tile,
): tf.Tensor {
  const spectra = tf.tidy(() => {
    const ofWhole = slabSpectra(populations, 'whole', whole, tile);
    return wings ? tf.add(ofWhole, slabSpectra(populations, 'wings', wings, tile)) : ofWhole;
  });
  const of = (part: number, slab: number): tf.Tensor => tf.slice(spectra, [0, part, 0, slab], [-1, 1, -1, 1]);
  // From far to near. A slab of depth τ shines with its mean source function times 1 − exp(−τ).
  const intensity = range(tile.slabs).reduceRight<tf.Tensor>((behind, slab) => {
    const depth = tf.maximum(of(0, slab), TINY);
    return madd(tf.sub(behind, tf.div(of(1, slab), depth)), tf.expm1(tf.neg(depth)), behind);
  }, tf.scalar(0));
  return tf.reshape(intensity, [tile.rows, -1, tile.cells]);
}

// The forward model in plain tensor ops. Every column is [forest][spicule], padded to the largest forest.
import { childKey, type Key } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { ANGSTROM_PER_KMS, BASE_RADIUS_MM, LEAST_COLUMN, MAX_SPEED_KMS } from '../constants';
import type { SceneSettings, SceneTables, Spicules } from '../scene/scene';
import { POOL_SIZE, SHAPE } from '../scene/shape-pool';
import { SOURCE_DOMAIN } from '../source/quadrature';
import { SOURCE_GRID } from '../source/source-table';
import { tensorSeed } from './seed';

export type TensorScene = Record<keyof SceneTables, tf.Tensor> & SceneSettings;

/** Forests are taken in chunks of about this many spicules × cells. */
const CHUNK_VALUES = 2 ** 21;
const LEAST_SINE = 1e-3;

interface Hits {
  /** At line centre. */
  depth: tf.Tensor;
  source: tf.Tensor;
  shiftA: tf.Tensor;
  yMm: tf.Tensor;
}

const complement = (x: tf.Tensor): tf.Tensor => tf.sqrt(tf.relu(tf.sub(1, tf.square(x))));
const dot = (a: tf.Tensor, b: tf.Tensor, c: tf.Tensor, d: tf.Tensor): tf.Tensor =>
  tf.add(tf.mul(a, b), tf.mul(c, d));
const toIndex = (x: tf.Tensor): tf.Tensor => tf.cast(x, 'int32');

function drawSpicules(scene: TensorScene, shape: number[], key: Key): Spicules<tf.Tensor> {
  const [pick, lean, turn, across, along, fast] = tf.unstack(
    tf.randomUniform([6, ...shape], 0, 1, 'float32', tensorSeed(key)),
  );
  const signed = (unit: tf.Tensor): tf.Tensor => tf.sub(tf.mul(unit, 2), 1);
  const entry = (index: tf.Tensor): tf.Tensor =>
    toIndex(tf.minimum(tf.cast(index, 'float32'), POOL_SIZE - 1));
  const cumulative = tf.cumsum(tf.unstack(scene.pool, 1)[SHAPE.expected]);
  const index = tf.searchSorted(cumulative, tf.reshape(tf.mul(pick, tf.max(cumulative)), [-1]), 'right');
  const picked = tf.unstack(tf.gather(scene.pool, entry(tf.reshape(index, shape))), shape.length);
  // A spicule that leans across the slit has more room, so its azimuth is weighted by the cosine.
  const sine = tf.where(
    tf.less(lean, picked[SHAPE.leanShare]),
    signed(turn),
    tf.sin(tf.mul(signed(turn), Math.PI / 2)),
  );
  const halfSpan = tf.mul(tf.mul(picked[SHAPE.span], 0.5), complement(sine));
  return {
    mu: picked[SHAPE.mu],
    sine,
    lengthMm: picked[SHAPE.length],
    radiusMm: picked[SHAPE.radius],
    xMm: tf.sub(tf.mul(signed(across), tf.add(halfSpan, picked[SHAPE.margin])), halfSpan),
    yMm: tf.sub(tf.mul(signed(along), picked[SHAPE.halfY]), tf.mul(picked[SHAPE.span], sine)),
    speedKms: tf.gather(scene.speedsKms, entry(tf.mul(tf.sub(1, tf.sqrt(tf.sub(1, fast))), POOL_SIZE))),
  };
}

function sourceFunction(
  table: tf.Tensor,
  at: { heightMm: tf.Tensor; speedKms: tf.Tensor; cosine: tf.Tensor },
): tf.Tensor {
  const node = (share: tf.Tensor, count: number): tf.Tensor =>
    tf.round(tf.mul(tf.sqrt(tf.relu(share)), count - 1));
  const row = tf.mul(node(tf.div(at.speedKms, MAX_SPEED_KMS), SOURCE_GRID.speeds), SOURCE_GRID.cosines);
  const cubics = tf.gather(table, toIndex(tf.add(row, node(tf.sub(1, at.cosine), SOURCE_GRID.cosines))));
  const u = tf.sqrt(tf.div(at.heightMm, SOURCE_DOMAIN.maxHeightMm));
  return tf.unstack(cubics, u.rank).reduceRight((value, term) => tf.add(tf.mul(value, u), term));
}

function crossRay(scene: TensorScene, spicules: Spicules<tf.Tensor>, riseMm: number): Hits {
  const { mu, lengthMm, radiusMm, speedKms } = spicules;
  const psi = tf.div(spicules.yMm, BASE_RADIUS_MM);
  const [sinPsi, cosPsi] = [tf.sin(psi), tf.cos(psi)];
  const forward = tf.mul(complement(mu), spicules.sine);
  const ax = tf.mul(complement(mu), complement(spicules.sine));
  const ay = dot(mu, sinPsi, forward, cosPsi);
  const az = dot(mu, cosPsi, tf.neg(forward), sinPsi);
  const g = tf.maximum(tf.sqrt(dot(ax, ax, az, az)), LEAST_SINE);
  const dx = tf.neg(spicules.xMm);
  const dz = tf.add(tf.mul(tf.square(tf.sin(tf.mul(psi, 0.5))), 2 * BASE_RADIUS_MM), riseMm);
  const miss = tf.div(dot(dx, az, tf.neg(dz), ax), tf.mul(g, radiusMm));
  const run = tf.div(dot(dx, ax, dz, az), g);
  const q = tf.div(Math.SQRT1_2, tf.mul(radiusMm, tf.maximum(tf.abs(ay), LEAST_SINE)));
  const ends = tf.add(tf.erf(tf.mul(q, tf.sub(tf.mul(lengthMm, g), run))), tf.erf(tf.mul(q, run)));
  const column = tf.div(tf.mul(tf.exp(tf.mul(tf.square(miss), -0.5)), ends), tf.mul(g, 2));
  const axialMm = tf.minimum(tf.relu(tf.div(run, g)), lengthMm);
  const curvature = tf.div(tf.square(forward), 2 * BASE_RADIUS_MM);
  const heightMm = tf.mul(axialMm, tf.add(mu, tf.mul(axialMm, curvature)));
  const cosine = tf.add(mu, tf.mul(lengthMm, curvature));
  const crossed = tf.mul(column, tf.step(tf.sub(column, LEAST_COLUMN)));
  return {
    depth: tf.mul(tf.mul(crossed, radiusMm), scene.opacity * Math.sqrt(2 * Math.PI)),
    source: sourceFunction(scene.source, { heightMm, speedKms, cosine }),
    shiftA: tf.mul(tf.mul(speedKms, ay), -ANGSTROM_PER_KMS),
    yMm: tf.add(tf.mul(sinPsi, BASE_RADIUS_MM), tf.mul(axialMm, ay)),
  };
}

/** [forest][cell]: each hit's emission, dimmed by all that lie nearer. */
function transfer({ grid, widthA }: TensorScene, hits: Hits): tf.Tensor {
  const nearToFar = tf.topk(hits.yMm, hits.yMm.shape[1]).indices;
  const ordered = (values: tf.Tensor): tf.Tensor => tf.expandDims(tf.gather(values, nearToFar, 1, 1), 2);
  const offsetsA = tf.add(tf.mul(tf.range(0, grid.cells), grid.stepA), grid.startA);
  const x = tf.div(tf.sub(offsetsA, ordered(hits.shiftA)), widthA);
  const depth = tf.mul(ordered(hits.depth), tf.exp(tf.neg(tf.square(x))));
  const emission = tf.mul(ordered(hits.source), tf.neg(tf.expm1(tf.neg(depth))));
  return tf.sum(tf.mul(emission, tf.exp(tf.neg(tf.cumsum(depth, 1, true)))), 1);
}

/** [ray][forest][pixel]. `present` is 1 for a spicule and 0 for padding. */
export function plainRender(
  scene: TensorScene,
  spicules: Spicules<tf.Tensor>,
  present: tf.Tensor,
): tf.Tensor {
  const onRay = (riseMm: number): tf.Tensor => {
    const hits = crossRay(scene, spicules, riseMm);
    return tf.relu(
      tf.matMul(transfer(scene, { ...hits, depth: tf.mul(hits.depth, present) }), scene.instrument),
    );
  };
  return tf.stack(scene.risesMm.map((riseMm) => tf.tidy(() => onRay(riseMm))));
}

/** [ray][forest][pixel] */
export function plainForests(scene: TensorScene): tf.Tensor {
  const largest = scene.counts.reduce((a, b) => Math.max(a, b), 1);
  const chunk = Math.ceil(CHUNK_VALUES / (largest * scene.grid.cells));
  const parts: tf.Tensor[] = [];
  for (let first = 0; first < scene.counts.length; first += chunk) {
    const counts = scene.counts.slice(first, first + chunk);
    const render = (): tf.Tensor => {
      const present = tf.cast(
        tf.less(tf.range(0, largest), tf.tensor2d(counts, [counts.length, 1])),
        'float32',
      );
      return plainRender(scene, drawSpicules(scene, present.shape, childKey(scene.key, first)), present);
    };
    parts.push(tf.tidy(render));
  }
  return tf.concat(parts, 1);
}

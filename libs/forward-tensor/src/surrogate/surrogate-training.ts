import { setImmediate } from 'node:timers/promises';
import {
  fingerprintIllumination,
  type Illumination,
  type Line,
  LINES,
  linesCovered,
  MAX_SPEED_KMS,
  type MeanIntensity,
  quadrature,
  SOURCE_DOMAIN,
} from '@spicule/model';
import { initialNetwork, train } from '@spicule/network';
import {
  childKey,
  clamp,
  type Key,
  mean,
  Random,
  range,
  seedKey,
  standardDeviation,
} from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { FEATURE_COUNT, featuresOf, type Surrogate, surrogateIntensity } from './surrogate';
import { SURROGATE_FORMAT, SURROGATE_VERSION } from './surrogate';

export interface SurrogateTraining {
  seed: number;
  steps: number;
  /** `share` is of the whole work. */
  onProgress?: (stage: 'integrating' | 'training', share: number) => void;
}

const SIZES = [FEATURE_COUNT, 48, 48, 48, 1];
const BATCH_SIZE = 128;
const LEARNING_RATE = 0.006;
/** Large enough to be a plain squared loss near the end, which keeps the worst error down. */
const HUBER_DELTA = 0.1;
const MOST_TRAINING_POINTS = 200_000;
const VALIDATION_POINTS = 10_000;
const POINTS_PER_TURN = 2500;
/** Integrating one point takes about this share of the time of one training step. */
const STEPS_PER_POINT = 0.12;
/** J̄ below this share of its mean is fitted in absolute terms, because a user's table may hold zeros. */
const DARK_SHARE = 1e-3;

/** Points across the domain, denser where J̄ varies fastest: low, slow and narrow. */
function drawPoints(count: number, key: Key): Float32Array {
  const { maxHeightMm, minWidthA, maxWidthA } = SOURCE_DOMAIN;
  const random = new Random(key);
  // One draw in 50 lands on each edge, where a network would otherwise extrapolate.
  const unit = (): number => clamp(1.04 * random.uniform() - 0.02, 0, 1);
  const points = new Float32Array(4 * count);
  for (let at = 0; at < points.length; at += 4) {
    points[at] = maxHeightMm * unit() ** 2;
    points[at + 1] = MAX_SPEED_KMS * unit() ** 2;
    points[at + 2] = Math.cos(Math.PI * unit());
    points[at + 3] = minWidthA * (maxWidthA / minWidthA) ** unit();
  }
  return points;
}

/** Some points, all in one line. */
interface Batch {
  line: Line;
  points: Float32Array;
}

/** The lines take turns. */
function drawBatches(count: number, lines: Line[], key: Key): Batch[] {
  const turns = lines.length * Math.ceil(count / POINTS_PER_TURN / lines.length);
  return range(turns).map((turn) => ({
    line: lines[turn % lines.length],
    points: drawPoints(Math.ceil(count / turns), childKey(key, turn)),
  }));
}

const joined = (parts: Float32Array[]): Float32Array => Float32Array.from(parts.flatMap((part) => [...part]));

async function evaluate(
  meanIntensity: MeanIntensity,
  batches: Batch[],
  onProgress: (share: number) => void,
): Promise<Float32Array[]> {
  const values: Float32Array[] = [];
  for (const { points, line } of batches) {
    onProgress(values.length / batches.length);
    values.push(meanIntensity(points, line));
    await setImmediate();
  }
  return values;
}

function fitScaling(values: Float32Array): Surrogate['scaling'] {
  const offset = DARK_SHARE * mean(values) || 1;
  const logs = values.map((value) => Math.log(value + offset));
  return { logMean: mean(logs), logSpread: standardDeviation(logs) || 1, offset };
}

function validate(predicted: Float32Array, exact: Float32Array, offset: number): Surrogate['validation'] {
  const errors = exact.map((value, i) => Math.abs(predicted[i] - value) / Math.max(value, offset));
  const rms = Math.sqrt(mean(errors.map((error) => error * error)));
  return { points: errors.length, rms, worst: errors.reduce((a, b) => Math.max(a, b)) };
}

/**
 * Fits a network to the quadrature on the active back end, for every line that the illumination covers, and
 * measures its error on held-out points.
 */
export async function trainSurrogate(
  illumination: Illumination,
  { seed, steps, onProgress }: SurrogateTraining,
): Promise<Surrogate> {
  const key = childKey(seedKey(seed), 'surrogate');
  const count = Math.min(MOST_TRAINING_POINTS, steps * BATCH_SIZE);
  const integrating = 1 / (1 + steps / (STEPS_PER_POINT * (count + VALIDATION_POINTS)));
  const names = linesCovered(illumination);
  const lines = LINES.filter(({ name }) => names.includes(name));
  const training = drawBatches(count, lines, childKey(key, 'points'));
  const heldOut = drawBatches(VALIDATION_POINTS, lines, childKey(key, 'held out'));
  const values = await evaluate(quadrature(illumination), [...training, ...heldOut], (share) =>
    onProgress?.('integrating', integrating * share),
  );
  const known = joined(values.slice(0, training.length));
  const scaling = fitScaling(known);
  const { weights } = await train(initialNetwork(SIZES, childKey(key, 'weights')), {
    inputs: joined(training.map(({ points, line }) => featuresOf(points, line, SURROGATE_VERSION))),
    targets: known.map((value) => (Math.log(value + scaling.offset) - scaling.logMean) / scaling.logSpread),
    steps,
    batchSize: BATCH_SIZE,
    learningRate: LEARNING_RATE,
    huberDelta: HUBER_DELTA,
    key: childKey(key, 'batches'),
    onProgress: (share) => onProgress?.('training', integrating + (1 - integrating) * share),
  });
  // Nine digits restore a 32-bit value exactly.
  const model = { scaling, sizes: SIZES, weights: Array.from(weights, (x) => Number(x.toPrecision(9))) };
  const network = surrogateIntensity({ ...model, version: SURROGATE_VERSION });
  const predicted = joined(heldOut.map(({ points, line }) => network(points, line)));
  return {
    format: SURROGATE_FORMAT,
    version: SURROGATE_VERSION,
    lines: names,
    illuminationFingerprint: fingerprintIllumination(illumination),
    training: { seed, steps, backend: tf.getBackend() },
    validation: validate(predicted, joined(values.slice(training.length)), scaling.offset),
    ...model,
  };
}

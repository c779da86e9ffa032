// What a back end is asked to compute, to be compared with `wasm`.
import { expose, type Noise, renderForest } from '@spicule/forward-tensor';
import { IRIS_BLUR_MM } from '@spicule/instrument';
import {
  BUILT_IN_MODELS,
  EXAMPLE,
  LINES,
  POLAR_EXAMPLE,
  populationsOf,
  RICHER_POLAR_EXAMPLE,
  scatteringOf,
  type SourceTable,
  type Truth,
  WARM_EXAMPLE,
} from '@spicule/model';
import { childKey, Random, range, seedKey, type Vector } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import type { Experiment } from '../problem/experiment';
import { priorDraws } from '../problem/space';
import { guidedSummaries, paperSummaries, summariseObservation } from '../problem/summaries';
import {
  IRIS_BLUR,
  IRIS_NOISE,
  paperExperiment,
  simulateObservation,
  type SyntheticView,
} from '../problem/synthetic';
import { runTask } from '../simulation/task';
import { loadSourceFunction } from '../source-function';

export interface Trial {
  name: string;
  /** Each `stage` draws other random numbers. */
  run(stage: string): Promise<Vector[]>;
  /** For rows that depend on no random number. Without it, the rows are repeats, and their means are compared. */
  tolerance?: number;
}

const KEY = seedKey(1);
const REPEATS = 32;
const VIEW = { heightsMm: [3.3, 5, 5.3], profiles: 32, noise: IRIS_NOISE };
const BLUR = { acrossMm: IRIS_BLUR_MM.across.value, alongMm: IRIS_BLUR_MM.along.value };

async function rowsOf(compute: () => tf.Tensor, size: number): Promise<Vector[]> {
  const tensor = tf.tidy(compute);
  const values = await tensor.data<'float32'>().finally(() => tensor.dispose());
  return range(values.length / size).map((row) => values.subarray(row * size, (row + 1) * size));
}

async function wholeSimulations(
  name: string,
  { model, parameters }: Truth,
  source: SourceTable,
  view: SyntheticView,
): Promise<Trial> {
  const experiment = paperExperiment(source, { ...view, model });
  const observation = await simulateObservation(experiment, parameters, KEY);
  const setup = { experiment, summaries: guidedSummaries(observation, view.noise, false) };
  const run = (stage: string): Promise<Vector[]> =>
    runTask(setup, {
      output: 'summaries',
      parameters: range(REPEATS).map(() => parameters),
      keys: range(REPEATS).map((i) => childKey(KEY, stage, i)),
    });
  return { name: `simulations of ${name}`, run };
}

/** One spicule at a time, because back ends mix the hits on a ray in their own ways. */
function givenSpicules(
  name: string,
  { model, parameters }: Truth,
  view: Experiment,
  blur?: typeof BLUR,
): Trial {
  const random = new Random(KEY);
  const spicules = range(9).map((i) => ({
    mu: 0.9 + 0.1 * random.uniform(),
    sine: 2 * random.uniform() - 1,
    lengthMm: 8 + 4 * random.uniform(),
    radiusMm: 0.2 + 0.3 * random.uniform(),
    xMm: -random.uniform(),
    yMm: 5 * (i - 4),
    speedKms: 100 * random.uniform(),
    draws: range(10).map(() => 0.2 + 0.6 * random.uniform()),
  }));
  const { heightsMm, detector } = view;
  const populations = populationsOf(model, parameters);
  const particle = {
    populations,
    scattering: scatteringOf(model, parameters),
    heightsMm,
    intensityScale: 1,
    wavelengthShiftA: 0,
    blur,
    key: KEY,
  };
  const run = async (): Promise<Vector[]> => {
    const rows: Vector[] = [];
    const size = heightsMm.length * detector.wavelengthsA.length;
    for (const one of spicules) rows.push(...(await rowsOf(() => renderForest(particle, [one], view), size)));
    return rows;
  };
  return { name: `given spicules of ${name}`, run, tolerance: 0.02 };
}

/** Each repeat gives the mean, the square and the products with both neighbours, for a dark and a lit height. */
function detectorNoise(name: string, noise: Noise, correlation: number): Trial {
  const [profiles, pixels, levels] = [64, 16, [300, 3e4]];
  const size = profiles * pixels;
  const clean = Float32Array.from(
    range(REPEATS).flatMap(() => levels.flatMap((level) => Array(pixels).fill(level))),
  );
  const run = async (stage: string): Promise<Vector[]> => {
    const detections = range(REPEATS).map((i) => ({
      key: childKey(KEY, stage, i),
      noise,
      strayLight: 0,
      rowCorrelations: [0, correlation],
    }));
    const rows = await rowsOf(
      () => expose(tf.tensor(clean, [REPEATS, 2, 1, pixels]), detections, profiles),
      2 * size,
    );
    return rows.map((row) => {
      const residual = (h: number, at: number): number => row[h * size + (at % size)] - levels[h];
      const over = (of: (at: number) => number): number =>
        range(size).reduce((total, at) => total + of(at), 0) / size;
      return [0, 1].flatMap((h) => [
        over((at) => residual(h, at)),
        over((at) => residual(h, at) ** 2),
        over((at) => residual(h, at) * residual(h, at + 1)),
        over((at) => residual(h, at) * residual(1 - h, at)),
      ]);
    });
  };
  return { name, run };
}

async function summariesOf(experiment: Experiment): Promise<Trial[]> {
  const observation = await simulateObservation(experiment, EXAMPLE.parameters, KEY);
  return [guidedSummaries(observation, experiment.noise, true), paperSummaries(observation)].map((plan) => ({
    name: `the ${plan.method} method's summaries of given spectra`,
    run: async () => [await summariseObservation(observation, plan)],
    tolerance: 2e-4,
  }));
}

export function quickTrial(): Promise<Trial> {
  const { table } = loadSourceFunction({ sourceFunction: 'surrogate' });
  return wholeSimulations('the example', EXAMPLE, table, { ...VIEW, heightsMm: [6.5, 7.5], profiles: 12 });
}

export async function thoroughTrials(): Promise<Trial[]> {
  const lines = LINES.map(({ name }) => name);
  const { table } = loadSourceFunction({ sourceFunction: 'quadrature', lines, downward: true });
  const real: SyntheticView = { ...VIEW, lines: 'hk', instrument: IRIS_BLUR };
  const trials = [
    givenSpicules('the polar example', POLAR_EXAMPLE, paperExperiment(table, VIEW)),
    givenSpicules(
      'the richer example, blurred, in h and k',
      RICHER_POLAR_EXAMPLE,
      paperExperiment(table, real),
      BLUR,
    ),
    givenSpicules('the warm example, in h and k', WARM_EXAMPLE, paperExperiment(table, real)),
    detectorNoise('correlated noise', { ...IRIS_NOISE, taps: [0.6, 0.8, 0] }, 0.4),
    detectorNoise('counted photons', { ...IRIS_NOISE, floor: 0 }, 0),
    ...(await summariesOf(paperExperiment(table, VIEW))),
    await wholeSimulations('the example', EXAMPLE, table, VIEW),
    await wholeSimulations('the richer example, blurred, in h and k', RICHER_POLAR_EXAMPLE, table, real),
  ];
  for (const model of BUILT_IN_MODELS) {
    const [parameters] = priorDraws(1, childKey(KEY, model.name), model);
    trials.push(
      await wholeSimulations(
        `a draw from the ${model.name} model's prior`,
        { model, parameters },
        table,
        VIEW,
      ),
    );
  }
  return trials;
}

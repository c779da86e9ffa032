// Do the simulator's shortcuts move the parameters? Fits observations that forest.c made, which takes none.
// The fit is linear about the example, so that many can be averaged. Needs `cc`.
//   npm run tool -- tools/bench/bias.ts [observations]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expose } from '@spicule/forward-tensor';
import { completeSettings, prepareInference, runTask, summariseObservation } from '@spicule/inference';
import { EXAMPLE, isCalibration, type Parameters } from '@spicule/model';
import {
  childKey,
  covariance,
  mean,
  meanRow,
  multiply,
  Random,
  range,
  regressionSlopes,
  seedKey,
  standardDeviation,
  subtract,
  transpose,
  type Vector,
  whitening,
} from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { compileReference } from '../compile-reference';
import { exampleExperiment, HEIGHTS_MM, observeExample, printRow, startSource } from './example';

const OBSERVATIONS = Number(process.argv[2] ?? 100);
const SIMULATIONS = 1500;
const PROFILES = 250;
/** Of each parameter's logarithm, for the summaries' slopes. */
const STEP = 0.05;
const NAMES = Object.keys(EXAMPLE.parameters).filter((name) => !isCalibration(name));

const source = await startSource();
const observation = await observeExample(exampleExperiment(source));
const { experiment, summaries } = prepareInference(observation, completeSettings({}), source);
const keyOf = (...path: (string | number)[]): ReturnType<typeof childKey> => childKey(seedKey(1), ...path);

function simulate(purpose: string, parameters: Parameters[]): Promise<Float32Array[]> {
  return runTask(
    { experiment, summaries },
    { output: 'summaries', parameters, keys: parameters.map((_, i) => keyOf(purpose, i)) },
  );
}

/** Generalised least squares: from summaries to the change in each parameter's logarithm. */
async function linearFit(): Promise<(summaries: Vector) => Float64Array> {
  const random = new Random(keyOf('steps'));
  const steps = range(SIMULATIONS).map(() => NAMES.map(() => STEP * random.normal()));
  const moved = steps.map((step) => ({
    ...EXAMPLE.parameters,
    ...Object.fromEntries(NAMES.map((name, i) => [name, EXAMPLE.parameters[name] * Math.exp(step[i])])),
  }));
  const still = await simulate(
    'still',
    steps.map(() => EXAMPLE.parameters),
  );
  const [centre, white] = [meanRow(still), whitening(covariance(still))];
  const whitened = (summaries: Vector): Float64Array => multiply(white, subtract(summaries, centre));
  const slopes = transpose(regressionSlopes(steps, (await simulate('moved', moved)).map(whitened)));
  const root = whitening(slopes.map((row) => multiply(slopes, row)));
  return (summaries) => multiply(transpose(root), multiply(root, multiply(slopes, whitened(summaries))));
}

/** @param clean [height][profile][pixel] */
function observe(clean: ArrayLike<number>, seed: number): Promise<Float32Array> {
  const shape = [1, HEIGHTS_MM.length, PROFILES, observation.wavelengthsA.length];
  const detection = { key: keyOf('noise', seed), noise: experiment.noise, strayLight: 0 };
  const [noisy] = tf.tidy(
    () =>
      expose(tf.tensor(Float32Array.from(clean), shape), [detection], PROFILES).arraySync() as number[][][][],
  );
  const series = observation.series.map((height, h) => ({
    ...height,
    profiles: noisy[h].map((profile) => Float64Array.from(profile)),
  }));
  return summariseObservation({ ...observation, series }, summaries);
}

function referenceSpectra(program: string, seed: number): number[] {
  const theta = NAMES.map((name) => EXAMPLE.parameters[name]).join();
  const words = ['libs/model/data/falc-mgk.csv', `${PROFILES}`, `${seed}`, HEIGHTS_MM.join(), theta];
  const text = execFileSync(program, words, { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' });
  return text
    .trim()
    .split('\n')
    .slice(1)
    .flatMap((row) => row.split(',').slice(1).map(Number));
}

const folder = mkdtempSync(join(tmpdir(), 'spicule-bench-'));
try {
  const program = compileReference('tools/reference/forest.c', join(folder, 'forest'));
  const fit = await linearFit();
  const ours = transpose(
    (
      await simulate(
        'check',
        range(SIMULATIONS / 3).map(() => EXAMPLE.parameters),
      )
    ).map(fit),
  );
  const fits = [];
  for (const seed of range(OBSERVATIONS))
    fits.push(fit(await observe(referenceSpectra(program, seed + 1), seed)));
  printRow(['parameter', 'sd of one fit, %', 'bias, in those sd', '±']);
  transpose(fits).forEach((theirs, i) => {
    const sd = standardDeviation(ours[i]);
    const error = Math.sqrt((standardDeviation(theirs) / sd) ** 2 / theirs.length + 1 / ours[i].length);
    printRow([NAMES[i], 100 * sd, (mean(theirs) - mean(ours[i])) / sd, error]);
  });
} finally {
  rmSync(folder, { recursive: true });
}

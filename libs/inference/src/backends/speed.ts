// How fast a back end is.
import { type Backend, compilesShapes, type Speed, usableWorkers } from '@spicule/devices';
import { DEFAULT_HEIGHTS, heightsInMm } from '@spicule/instrument';
import { EXAMPLE } from '@spicule/model';
import { initialNetwork, train } from '@spicule/network';
import { Random, seedKey } from '@spicule/numerics';
import { timeSimulations } from '../benchmark';
import { type Experiment, simulateSpectra } from '../problem/experiment';
import { IRIS_NOISE, paperExperiment } from '../problem/synthetic';
import { loadSourceFunction } from '../source-function';

const KEY = seedKey(1);
const TIMING_S = 2;
/** A default run compiles about so many programs (tools/bench/compilation.ts). */
const RUN_PROGRAMS = 27;
/** About the size of the surrogate, which is the only network that trains on a device. */
const TRAINING = { sizes: [11, 64, 64, 64], batchSize: 64, steps: 400 };

async function trainingRate(): Promise<number> {
  const { sizes, batchSize, steps } = TRAINING;
  const random = new Random(KEY);
  const [inputs, targets] = [sizes[0], sizes[sizes.length - 1]].map((width) =>
    Float32Array.from({ length: batchSize * width }, () => random.normal()),
  );
  const training = { inputs, targets, batchSize, steps, learningRate: 0.003, huberDelta: 1, key: KEY };
  const network = await train(initialNetwork(sizes, KEY), training);
  const startedMs = performance.now();
  await train(network, training);
  return (1000 * steps) / (performance.now() - startedMs);
}

/** What the first simulation takes beyond the second. */
function compilingSeconds(experiment: Experiment): number {
  const seconds = (): number => {
    const startedMs = performance.now();
    // Only the program for the forests counts: a run has many of those.
    simulateSpectra(experiment, [EXAMPLE.parameters], [KEY]).dispose();
    return (performance.now() - startedMs) / 1000;
  };
  return Math.max(0, seconds() - seconds());
}

/** Of the active back end. */
export async function measureSpeed(backend: Backend, workers: number): Promise<Speed> {
  const view = { heightsMm: heightsInMm(DEFAULT_HEIGHTS), profiles: 250, noise: IRIS_NOISE };
  const experiment = paperExperiment(loadSourceFunction({ sourceFunction: 'surrogate' }).table, view);
  const how = { backend, workers: usableWorkers(backend, workers), key: KEY };
  const rate = async (count: number): Promise<number> =>
    count / (await timeSimulations(experiment, Array(count).fill(EXAMPLE.parameters), how));
  const compiling = compilesShapes() && { compilingSeconds: RUN_PROGRAMS * compilingSeconds(experiment) };
  // A GPU shows its speed only on large batches, which a slow device would take minutes over.
  const roughly = await rate(4 * how.workers);
  return {
    simulationsPerSecond: await rate(Math.ceil(TIMING_S * roughly)),
    trainingStepsPerSecond: await trainingRate(),
    ...compiling,
  };
}

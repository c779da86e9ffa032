// How fast a back end is.
import {
  type Backend,
  compileAtOnce,
  compilesShapes,
  type Speed,
  timeStages,
  usableWorkers,
} from '@spicule/devices';
import { RICHER_WARM_EXAMPLE } from '@spicule/model';
import { initialNetwork, train } from '@spicule/network';
import { childKey, Random, range, seedKey } from '@spicule/numerics';
import { benchmarkSetup, timeSimulations } from '../benchmark';
import { rasterExperiment } from '../problem/synthetic';
import { runTask } from '../simulation/task';
import { loadSourceFunction } from '../source-function';

const KEY = seedKey(1);
const TIMING_S = 2;
const MOST_STAGED = 128;
/** A default run compiles about so many programs (tools/bench/whole-run.ts). */
const RUN_PROGRAMS = 7;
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

/** Of the active back end, for the default model on a raster. */
export async function measureSpeed(backend: Backend, workers: number): Promise<Speed> {
  const { model, parameters } = RICHER_WARM_EXAMPLE;
  const lit = { illumination: 'observed', sourceFunction: 'quadrature', downward: true } as const;
  const experiment = rasterExperiment(loadSourceFunction({ ...lit, lines: ['k', 'h'] }).table, model);
  const setup = await benchmarkSetup(experiment, parameters, KEY);
  const stagesOf = (count: number): Promise<Record<string, number>> =>
    timeStages(() =>
      runTask(setup, {
        output: 'summaries',
        parameters: Array(count).fill(parameters),
        keys: range(count).map((i) => childKey(KEY, i)),
      }),
    );
  compileAtOnce();
  const secondsForOne = async (): Promise<number> => {
    const startedMs = performance.now();
    await stagesOf(1);
    return (performance.now() - startedMs) / 1000;
  };
  // The first simulation compiles two programs.
  const compiling = compilesShapes() && {
    compilingSeconds: (RUN_PROGRAMS / 2) * Math.max(0, (await secondsForOne()) - (await secondsForOne())),
  };
  const how = { backend, workers: usableWorkers(backend, workers), key: KEY };
  const rate = async (count: number): Promise<number> =>
    count / (await timeSimulations(experiment, Array(count).fill(parameters), how));
  // A GPU shows its speed only on large batches, which a slow device would take minutes over.
  const count = Math.ceil(TIMING_S * (await rate(4 * how.workers)));
  const simulationsPerSecond = await rate(count);
  const staged = Math.min(count, MOST_STAGED);
  await stagesOf(staged);
  const stages = Object.entries(await stagesOf(staged)).map(([name, ms]) => [name, ms / staged]);
  return {
    simulationsPerSecond,
    trainingStepsPerSecond: await trainingRate(),
    ...compiling,
    stagesMs: Object.fromEntries(stages),
  };
}

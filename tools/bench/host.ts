// What a GPU's host spends on a simulation, against `wasm` on one core, and how well it works while it waits.
// The devices do nothing: Dawn's null device, and TensorFlow with each program run only once.
//   npm run tool -- tools/bench/host.ts [webgpu | native]
import { setImmediate } from 'node:timers/promises';
import { type Backend, compileAtOnce, timeStages, useBackend } from '@spicule/devices';
import {
  benchmarkSetup,
  type Experiment,
  IRIS_NOISE,
  loadSourceFunction,
  paperExperiment,
  runTask,
  simulations,
  timeSimulations,
} from '@spicule/inference';
import { EXAMPLE, EXTENDED_MODEL, lightingOf, type Parameters as Values, truthOf } from '@spicule/model';
import { childKey, median, range, seedKey, sum } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { HEIGHTS_MM, printRow } from './example';
import { runEachProgramOnce } from './watch-binding';

process.env.DAWNNODE_BACKEND = 'null';
const backend = (process.argv[2] ?? 'webgpu') as Backend;
type Task = Parameters<typeof runTask>[1];

const KEY = seedKey(1);
const ROUNDS = 9;

/** Processor time, since other work may share the machine. Making the zeros that stand for TensorFlow's results is left out. */
async function cpuMs(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  const stages = tf.getBackend() === 'tensorflow' ? await timeStages(work) : void (await work());
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 - (stages?.['device: programs'] ?? 0);
}

/** The two take turns, so that both meet the same load. */
async function compare(name: string, experiment: Experiment, parameters: Values): Promise<number> {
  await useBackend('wasm');
  const setup = await benchmarkSetup(experiment, parameters, KEY);
  const taskOf = (size: number): Task => ({
    output: 'summaries',
    parameters: range(size).map(() => ({ ...parameters })),
    keys: range(size).map((i) => childKey(KEY, i)),
  });
  const msOn = async (chosen: Backend, tasks: number, size: number): Promise<number> => {
    await useBackend(chosen);
    const task = taskOf(size);
    return (
      (await cpuMs(async () => {
        for (let done = 0; done < tasks; done++) await runTask(setup, task);
      })) /
      (tasks * size)
    );
  };
  const rounds: number[][] = [];
  for (let round = -2; round < ROUNDS; round++) {
    const pair = [await msOn('wasm', 8, 4), await msOn(backend, backend === 'webgpu' ? 8 : 2, 128)];
    if (round >= 0) rounds.push(pair);
  }
  const [wasmMs, hostMs] = [0, 1].map((k) => median(rounds.map((pair) => pair[k])));
  const stages = Object.entries(await timeStages(() => runTask(setup, taskOf(128)))).filter(
    ([stage]) => !stage.startsWith('device'),
  );
  const parts = stages.map(([stage, ms]) => `${stage} ${(ms / 128).toFixed(3)}`).join(', ');
  printRow([name, wasmMs, hostMs, median(rounds.map(([wasm, host]) => wasm / host)), parts]);
  return hostMs;
}

const TASK_SIZE = 128;

type Span = [fromMs: number, toMs: number];

/** Lets the device take `deviceMs` over a simulation, one task after another, and traces when the host sleeps. */
async function traceOverlap(experiment: Experiment, parameters: Values, deviceMs: number): Promise<void> {
  const [{ run }, { wait }] = [simulations, Atomics];
  const [waits, naps]: Span[][] = [[], []];
  const never = new Int32Array(new SharedArrayBuffer(4));
  // The host has no other way to be idle, since Dawn keeps the event loop turning.
  Atomics.wait = (_array, _index, _value, ms) => {
    const fromMs = performance.now();
    const outcome = wait(never, 0, 0, ms);
    naps.push([fromMs, performance.now()]);
    return outcome;
  };
  simulations.run = async (setup, items) => {
    const results = run(setup, items);
    if (items.length < TASK_SIZE) return results;
    const fromMs = Math.max(performance.now(), waits.at(-1)?.[1] ?? 0);
    const endMs = fromMs + deviceMs * items.length;
    waits.push([fromMs, endMs]);
    for (await results; performance.now() < endMs; await setImmediate()) Atomics.wait(never, 0, 0, 0.5);
    return results;
  };
  await timeSimulations(experiment, Array(60 * TASK_SIZE).fill(parameters), {
    backend,
    workers: 1,
    key: KEY,
  });
  [simulations.run, Atomics.wait] = [run, wait];
  // After the last task there is nothing to prepare.
  waits.pop();
  const idle = waits.flatMap(([from, to]) =>
    naps.map(([start, end]) => Math.max(0, Math.min(to, end) - Math.max(from, start))),
  );
  const [waitMs, allMs] = [
    sum(waits.map(([from, to]) => to - from)),
    waits[waits.length - 1][1] - waits[0][0],
  ];
  console.log(
    `With a device of ${deviceMs.toFixed(2)} ms a simulation, the host works during ${(100 - (100 * sum(idle)) / waitMs).toFixed(0)}% ` +
      `of its waits, and the device is busy for ${((100 * waitMs) / allMs).toFixed(0)}% of the time.`,
  );
}

// Chunks are sized by this flag.
(await useBackend(backend)).gpu = true;
compileAtOnce();
if (backend === 'native') runEachProgramOnce();
printRow(['model', 'wasm, ms', 'host, ms', 'times as fast', 'ms of each stage']);
for (const { model, parameters } of [EXAMPLE, truthOf({}, EXTENDED_MODEL)]) {
  const illumination = lightingOf(model).illumination;
  const { table } = loadSourceFunction({ sourceFunction: 'quadrature', illumination, downward: true });
  const experiment = paperExperiment(table, {
    model,
    heightsMm: HEIGHTS_MM,
    profiles: 250,
    noise: IRIS_NOISE,
  });
  const hostMs = await compare(model.name, experiment, parameters);
  // A device that was much slower than its host would leave it nothing to prepare.
  if (backend === 'webgpu') await traceOverlap(experiment, parameters, 0.8 * hostMs);
}
process.exit();

// Each back end's speed here, what a simulation asks of a device, and an estimate for GPUs from that.
// Needs `spicule install-tensorflow` and a WebGPU adapter.
//   npm run tool -- tools/bench/backends.ts speed|work
import { availableParallelism } from 'node:os';
import { type Backend, processorName, useBackend } from '@spicule/devices';
import { completeSettings, prepareInference, runTask } from '@spicule/inference';
import { EXAMPLE } from '@spicule/model';
import { range, seedKey } from '@spicule/numerics';
import { tensorflowWork, webgpuWork, type Work } from './device-work';
import { exampleExperiment, observeExample, printRow, startSource } from './example';

const SIMULATIONS: [Backend, number][] = [
  ['wasm', 300],
  ['native', 40],
  ['webgpu', 8],
  ['cpu', 1],
];

/** Round figures for kinds of GPU, and no particular product. */
const GPUS = [
  { name: 'integrated', bytesPerS: 100e9, operationsPerS: 2e12 },
  { name: 'workstation', bytesPerS: 900e9, operationsPerS: 30e12 },
];
/** Assumed: the shares of those peaks that kernels reach, and what a launch costs the driver. */
const ASSUMED = { bandwidth: 0.5, arithmetic: 0.1, launchS: 10e-6 };

const source = await startSource();
const experiment = exampleExperiment(source);

/** The processor's time, since TensorFlow uses several threads. */
async function speed(): Promise<void> {
  const { summaries } = prepareInference(await observeExample(experiment), completeSettings({}), source);
  printRow(['back end', 'device', 'processor ms a simulation', 'times wasm']);
  let wasmMs: number | undefined;
  for (const [backend, count] of SIMULATIONS) {
    const { name } = await useBackend(backend);
    const simulate = async (times: number): Promise<void> => {
      for (const key of range(times).map(seedKey))
        await runTask(
          { experiment, summaries },
          { output: 'summaries', parameters: [EXAMPLE.parameters], keys: [key] },
        );
    };
    await simulate(Math.floor(count / 4));
    const before = process.cpuUsage();
    await simulate(count);
    const { user, system } = process.cpuUsage(before);
    const ms = (user + system) / 1000 / count;
    printRow([backend, name, ms, ms / (wasmMs ??= ms)]);
  }
}

function deviceSeconds(work: Work, gpu: (typeof GPUS)[number]): number {
  return (
    work.movedBytes / (ASSUMED.bandwidth * gpu.bytesPerS) +
    work.operations / (ASSUMED.arithmetic * gpu.operationsPerS) +
    work.launches * ASSUMED.launchS
  );
}

async function work(): Promise<void> {
  const works = { cuda: await tensorflowWork(experiment), webgpu: await webgpuWork(experiment) };
  printRow(['a simulation on', 'launches', 'MB moved', '10⁶ operations', 'kB up', 'kB back', 'host, ms']);
  for (const [name, work] of Object.entries(works)) {
    const { launches, movedBytes, operations, uploadedBytes, readBytes, hostS } = work;
    printRow([
      name,
      launches,
      movedBytes / 1e6,
      operations / 1e6,
      uploadedBytes / 1e3,
      readBytes / 1e3,
      1e3 * hostS,
    ]);
  }
  printRow(['ESTIMATE', 'GPU', 'device, ms', 'a second, from one process']);
  for (const [name, work] of Object.entries(works)) {
    for (const gpu of GPUS) {
      const deviceS = deviceSeconds(work, gpu);
      // A process prepares a chunk and then waits for it.
      printRow([name, gpu.name, 1e3 * deviceS, 1 / (deviceS + work.hostS)]);
    }
  }
}

console.log(`${processorName()}, ${availableParallelism()} cores, Node ${process.version}`);
// `work` leaves the back ends instrumented, so the two need separate processes.
await (process.argv[2] === 'work' ? work() : speed());
process.exit();

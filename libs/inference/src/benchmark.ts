import { compileAtOnce, compilesShapes } from '@spicule/devices';
import type { Placement } from '@spicule/execution';
import type { Parameters } from '@spicule/model';
import { childKey, type Key, Random, range } from '@spicule/numerics';
import { clockAt } from './problem/clock';
import type { Experiment } from './problem/experiment';
import { guidedSummaries } from './problem/summaries';
import { simulateObservation } from './problem/synthetic';
import { startSimulator } from './simulation/simulator';
import type { Setup } from './simulation/task';

const JITTER = 0.01;
const WARM_UP_MS = 1000;

/** Differs a little in every parameter, so that nothing could be reused between simulations. */
function jittered(parameters: Parameters, random: Random): Parameters {
  const entries = Object.entries(parameters).map(([name, value]) => [
    name,
    value * (1 - JITTER * random.uniform()),
  ]);
  return Object.fromEntries(entries);
}

/** With the summaries that a run on such spectra would take. */
export async function benchmarkSetup(
  experiment: Experiment,
  parameters: Parameters,
  key: Key,
): Promise<Setup> {
  const sample = await simulateObservation(
    { ...experiment, counts: experiment.counts.map(() => 2) },
    parameters,
    key,
  );
  const clock =
    experiment.clock &&
    clockAt(
      experiment.clock,
      experiment.counts.map((count) => range(count)),
    );
  return { experiment, summaries: guidedSummaries(sample, experiment.noise, false, clock) };
}

/** Seconds for whole simulations, from parameters to the guided summaries. Starting the workers is not timed. */
export async function timeSimulations(
  experiment: Experiment,
  populations: Parameters[],
  how: Placement & { key: Key; onDone?(count: number): void },
): Promise<number> {
  const setup = await benchmarkSetup(experiment, populations[0], how.key);
  compileAtOnce();
  let timing = false;
  const simulator = startSimulator(setup, { ...how, onDone: (count) => timing && how.onDone?.(count) });
  const random = new Random(how.key);
  const simulate = (chosen: Parameters[]): Promise<unknown> =>
    simulator.simulate({
      output: 'summaries',
      parameters: chosen.map((parameters) => jittered(parameters, random)),
      keys: chosen.map((_, i) => childKey(how.key, i)),
    });
  try {
    const warmUp = range(3 * how.workers).map(() => populations[0]);
    await simulate(warmUp);
    // Growing batches give a fast device time to size its passes, and its host to compile its loops.
    const untilMs = performance.now() + WARM_UP_MS;
    for (let count = warmUp.length; performance.now() < untilMs; count *= 1.5)
      await simulate(populations.slice(0, count));
    // A compiling back end makes a program for each size of chunk when it first meets it.
    if (compilesShapes()) await simulate(populations);
    timing = true;
    const startedMs = performance.now();
    await simulate(populations);
    return (performance.now() - startedMs) / 1000;
  } finally {
    await simulator.close();
  }
}

import { activeDevice } from '@spicule/devices';
import {
  type Experiment,
  priorCost,
  type RunSettings,
  simulateObservation,
  timeSimulations,
} from '@spicule/inference';
import { usableCores } from '@spicule/machine';
import { setting } from '@spicule/messages';
import { completeParameters, coordinatesOf, type Model, type Parameters, PAPER_MODEL } from '@spicule/model';
import { range, seedKey } from '@spicule/numerics';
import type { Monitor } from '../monitor';

/** The simulations that a method usually takes, and what one costs over one of the example population. */
const USUAL = { guided: { simulations: 8000, cost: 0.7 }, paper: { simulations: 86_000, cost: 2.5 } };
/** Of the guided method's own work, for each simulation. More workers do not shorten it. */
const EMULATOR_S = 0.002;
const DRAWING_S = 5;
/** On a processor, all but `wasm` are too slow to time on more. */
const PROBES = { fast: { simulations: 20, profiles: 250 }, slow: { simulations: 1, profiles: 4 } };

export const freeCount = (model: Model): number =>
  Object.values(coordinatesOf(model)).filter(({ prior }) => typeof prior !== 'number').length;

/** More parameters take more simulations, and each of them costs more to learn from. */
export const relativeCost = (model: Model): number => freeCount(model) / freeCount(PAPER_MODEL);

/** Priors whose forests cost this many times the usual are worth a word, and will hold the run to such forests. */
const COSTLY_FACTOR = 10;

/** Long enough that a simulation's fixed costs do not count. */
const LEAST_PROBE_S = 0.3;

const withProfiles = (experiment: Experiment, most: number): Experiment => ({
  ...experiment,
  counts: experiment.counts.map((count) => Math.min(count, most)),
});

async function usualSimulationS(experiment: Experiment, { backend, method }: RunSettings): Promise<number> {
  const probe = PROBES[backend === 'wasm' || activeDevice().gpu ? 'fast' : 'slow'];
  const populations = range(probe.simulations).map(() => completeParameters(experiment.model));
  const how = { workers: 1, backend, key: seedKey(1) };
  const probeS = await timeSimulations(withProfiles(experiment, probe.profiles), populations, how);
  const share = Math.min(1, probe.profiles / Math.max(...experiment.counts));
  return (USUAL[method].cost * probeS) / probe.simulations / share;
}

/** One profile of a crowded forest can take a second, so as few are timed as will do. */
async function crowdedSimulationS(experiment: Experiment, parameters: Parameters): Promise<number> {
  const most = Math.max(...experiment.counts);
  // The kernels are compiled in the first simulation.
  await simulateObservation(withProfiles(experiment, 1), completeParameters(experiment.model), seedKey(1));
  for (let profiles = 1; ; profiles = Math.min(most, 4 * profiles)) {
    const startedMs = performance.now();
    await simulateObservation(withProfiles(experiment, profiles), parameters, seedKey(1));
    const seconds = (performance.now() - startedMs) / 1000;
    if (seconds > LEAST_PROBE_S || profiles === most) return (seconds * most) / profiles;
  }
}

/** Times a few simulations here, and scales up. The population is unknown, so this is rough. */
export async function estimateSeconds(
  experiment: Experiment,
  settings: RunSettings,
  workers: number,
): Promise<number> {
  const { method, maxSimulations, model, priors } = settings;
  const { factor, typical } = priorCost(model, priors);
  const simulationS = await (factor < COSTLY_FACTOR
    ? usualSimulationS(experiment, settings)
    : crowdedSimulationS({ ...experiment, model }, typical));
  const simulations = Math.min(USUAL[method].simulations, maxSimulations ?? Infinity);
  const sharedS = simulationS / Math.min(workers, usableCores());
  return DRAWING_S + simulations * (sharedS + (method === 'guided' ? EMULATOR_S : 0));
}

/** A sentence, if the priors make the simulations costly. */
export function costCaution({ model, priors }: RunSettings): string | undefined {
  const { factor } = priorCost(model, priors);
  if (factor < COSTLY_FACTOR) return undefined;
  const times = Number(factor.toPrecision(1)).toLocaleString('en-US');
  return `These priors make forests about ${times} times as crowded as the usual ones, and slow to simulate.`;
}

/** Tells what a costly run will take, before it begins. Gives whether it is one. */
export async function announceCost(
  experiment: Experiment,
  settings: RunSettings,
  workers: number,
  monitor: Monitor,
): Promise<boolean> {
  const caution = costCaution(settings);
  if (caution === undefined) return false;
  monitor.note(caution);
  monitor.update('Timing a few simulations');
  const time = roughDuration(await estimateSeconds(experiment, settings, workers));
  monitor.note(
    `On this machine, expect ${time} for a run. Narrower priors or fewer ${setting('profiles')} are quicker.`,
  );
  return true;
}

export function roughDuration(seconds: number): string {
  if (seconds < 90) return seconds < 40 ? 'less than a minute' : 'about a minute';
  return seconds < 5400
    ? `about ${Math.round(seconds / 60)} minutes`
    : `about ${Math.round(seconds / 3600)} hours`;
}

import { activeDevice } from '@spicule/devices';
import { type Experiment, type RunSettings, timeSimulations } from '@spicule/inference';
import { usableCores } from '@spicule/machine';
import { completeParameters, coordinatesOf, type Model, PAPER_MODEL } from '@spicule/model';
import { range, seedKey } from '@spicule/numerics';

/** The simulations that a method usually takes, and what one costs over one of the example population. */
const USUAL = { guided: { simulations: 8000, cost: 0.7 }, paper: { simulations: 86_000, cost: 2.5 } };
/** Of the guided method's own work, for each simulation. More workers do not shorten it. */
const EMULATOR_S = 0.002;
const DRAWING_S = 5;
/** On a processor, all but `wasm` are too slow to time on more. */
const PROBES = { fast: { simulations: 20, profiles: 250 }, slow: { simulations: 1, profiles: 4 } };

export const freeCount = (model: Model): number =>
  Object.values(coordinatesOf(model)).filter(({ prior }) => typeof prior !== 'number').length;

/** More parameters take more simulations, and each of them costs more. */
export const relativeCost = (model: Model): number => (freeCount(model) / freeCount(PAPER_MODEL)) ** 2;

/** Times a few simulations here, and scales up. The population is unknown, so this is rough. */
export async function estimateSeconds(
  experiment: Experiment,
  settings: RunSettings,
  workers: number,
): Promise<number> {
  const { backend, method, maxSimulations } = settings;
  const probe = PROBES[backend === 'wasm' || activeDevice().gpu ? 'fast' : 'slow'];
  const counts = experiment.counts.map((count) => Math.min(count, probe.profiles));
  const populations = range(probe.simulations).map(() => completeParameters(experiment.model));
  const probeS = await timeSimulations({ ...experiment, counts }, populations, {
    workers: 1,
    backend,
    key: seedKey(1),
  });
  const simulationS = ((probeS / probe.simulations) * Math.max(...experiment.counts)) / Math.max(...counts);
  const simulations = Math.min(USUAL[method].simulations, maxSimulations ?? Infinity);
  const sharedS = (USUAL[method].cost * simulationS) / Math.min(workers, usableCores());
  return DRAWING_S + simulations * (sharedS + (method === 'guided' ? EMULATOR_S : 0));
}

export function roughDuration(seconds: number): string {
  if (seconds < 90) return seconds < 40 ? 'less than a minute' : 'about a minute';
  return seconds < 5400
    ? `about ${Math.round(seconds / 60)} minutes`
    : `about ${Math.round(seconds / 3600)} hours`;
}

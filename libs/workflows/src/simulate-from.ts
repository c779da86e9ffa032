// Spectra like a finished run's own.
import {
  chooseBackend,
  clockOf,
  evenClock,
  type Experiment,
  NO_NOISE,
  particleAt,
  prepareInference,
  simulateObservation,
} from '@spicule/inference';
import type { Observation } from '@spicule/instrument';
import { heightsToSimulateMm } from '@spicule/io';
import { counted, InputError } from '@spicule/messages';
import { evolves, evolving, truthOf } from '@spicule/model';
import { childKey, median, Random, resample, seedKey } from '@spicule/numerics';
import { kindOf, leadingRun, readRun } from '@spicule/runs';
import { startComputeOfRun } from './machine/compute-of-run';
import type { Monitor } from './monitor';
import type { Options } from './settings/options';

/** At other heights there are no rows beside them, and no measured scattered light. */
function changedView(experiment: Experiment, { heights, profiles }: Options): Experiment {
  if (heights === undefined && profiles === undefined) return experiment;
  const at = (heightsMm: number[]): Experiment => ({
    ...experiment,
    heightsMm,
    counts: heightsMm.map(() => profiles ?? Math.max(...experiment.counts)),
    ranks: undefined,
  });
  if (heights === undefined) return at(experiment.heightsMm);
  return {
    ...at(heightsToSimulateMm(heights)),
    besideMm: undefined,
    instrument: experiment.instrument && { ...experiment.instrument, scatteredLight: undefined },
  };
}

/** Another view has no gaps, and the cadence that was asked for or else the run's usual one. */
function withEvenClock(view: Experiment, { cadence }: Options): Experiment {
  const times = [...new Set(view.clock?.[0].timesS)];
  const cadenceS = cadence ?? (view.clock && median(times.slice(1).map((timeS, i) => timeS - times[i])));
  return { ...view, clock: cadenceS ? evenClock(view.counts, cadenceS) : undefined };
}

/** Of one population from the posterior, which the seed chooses. */
export async function simulateFromRun(
  folder: string,
  options: Options,
  monitor: Monitor,
): Promise<Observation> {
  const kind = kindOf(folder) ?? 'run';
  if (kind !== 'run')
    throw new InputError(
      `${folder} holds a ${kind}, and not one run.`,
      'Name the folder of one of its runs.',
    );
  const run = leadingRun(await readRun(folder));
  const key = seedKey(options.seed ?? 1);
  const [row] = resample(run.posterior.weights, 1, new Random(childKey(key, 'population')).uniform());
  const { model, parameters } = truthOf(
    options.theta ?? {},
    options.evolve ? evolving(run.record.model) : run.record.model,
    particleAt(run.posterior, row),
  );
  const { backend, sourceFunction = run.record.sourceFunction } = options;
  const record = { ...run.record, backend: chooseBackend(backend), sourceFunction };
  const { source } = await startComputeOfRun(
    folder,
    { ...run, record: { ...record, model } },
    options,
    monitor,
  );
  const { experiment, exposuresPerForest } = prepareInference(run.observation, record, source);
  const isRunsView = (options.heights ?? options.profiles ?? options.cadence) === undefined;
  const clock = evolves(model) && options.cadence === undefined ? clockOf(run.observation) : undefined;
  const view = changedView(
    { ...experiment, model, exposuresPerForest, clock, ...(options.noise === 'none' && { noise: NO_NOISE }) },
    options,
  );
  const values = Object.entries(parameters).map(([name, value]) => `${name}=${Number(value.toPrecision(5))}`);
  monitor.note(`The population is ${values.join(',')}`);
  if (run.summary.warnings.length > 0)
    monitor.note(
      `The run gave ${counted(run.summary.warnings.length, 'warning')}: ${run.summary.warnings.map(({ code }) => code).join(', ')}.`,
    );
  monitor.update('Simulating');
  const simulated = await simulateObservation(
    isRunsView ? view : withEvenClock(view, options),
    parameters,
    childKey(key, 'observe'),
  );
  if (!isRunsView) return simulated;
  const series = simulated.series.map((ofHeight, h) => ({
    ...run.observation.series[h],
    profiles: ofHeight.profiles,
  }));
  return { ...simulated, series };
}

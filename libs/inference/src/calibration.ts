// Simulation-based calibration: whole runs on synthetic observations whose truth is known.
import type { Observation } from '@spicule/instrument';
import { type Parameters, type SourceTable, type Truth, workingCoordinates } from '@spicule/model';
import {
  childKey,
  type Key,
  mean,
  Random,
  range,
  resample,
  seedKey,
  standardDeviation,
} from '@spicule/numerics';
import type { Calibration } from './calibration-result';
import type { RunContext } from './fit-model';
import { fitOnePopulation, prepareInference } from './infer';
import type { Experiment } from './problem/experiment';
import { simulateObservation } from './problem/synthetic';
import { particleAt, type RunResult } from './run-result';
import type { RunSettings } from './settings';

/** How a posterior stands to the truth, in one working coordinate. */
export interface TruthRank {
  /** The posterior's weight below the truth, and half of that on it. It is uniform over trials if the error bars are right. */
  rank: number;
  /** (mean − truth) / sd */
  z: number;
  sd: number;
}

export interface Trial {
  truth: Record<string, number>;
  coordinates: Record<string, TruthRank>;
  warnings: string[];
}

/** The truth must be of the run's model. */
export function compareWithTruth(
  { posterior, summary, diagnostics }: RunResult,
  { model, parameters: truth }: Truth,
): Trial {
  const particles = posterior.weights.map((_, i) => workingCoordinates(model, particleAt(posterior, i)));
  const right = workingCoordinates(model, truth);
  const truthRank = (name: string): TruthRank => {
    const errors = particles.map((particle) => particle[name] - right[name]);
    const sd = standardDeviation(errors, posterior.weights);
    return {
      rank: mean(
        errors.map((error) => (1 - Math.sign(error)) / 2),
        posterior.weights,
      ),
      z: mean(errors, posterior.weights) / sd,
      sd,
    };
  };
  const free = Object.keys(right).filter((name) => typeof diagnostics.priors[name] === 'object');
  return {
    truth: { ...truth },
    coordinates: Object.fromEntries(free.map((name) => [name, truthRank(name)])),
    warnings: summary.warnings.map(({ code }) => code),
  };
}

export function coverageOf(trials: Calibration['trials'], names: string[]): Calibration['coverage'] {
  const summarise = (pooled: string[]): Calibration['coverage'][string] => {
    const ranks = trials.flatMap(({ coordinates }) =>
      pooled.flatMap((name) => coordinates[name]?.rank ?? []),
    );
    const within = (level: number): number =>
      mean(ranks.map((rank) => Number(Math.abs(rank - 0.5) <= level / 2)));
    return {
      within50: within(0.5),
      within90: within(0.9),
      ranks: range(10).map(
        (tenth) => ranks.filter((rank) => Math.min(9, Math.floor(10 * rank)) === tenth).length,
      ),
    };
  };
  return { ...Object.fromEntries(names.map((name) => [name, summarise([name])])), all: summarise(names) };
}

/** Observes a known population, and infers it as if it were a user's file. */
export async function runTrial(
  experiment: Experiment,
  trial: { truth: Parameters; settings: RunSettings; key: Key; timed: boolean },
  context: RunContext,
): Promise<Trial> {
  const observation = await simulateObservation(experiment, trial.truth, childKey(trial.key, 'observe'));
  if (!trial.timed) for (const series of observation.series) delete series.timesS;
  const settings = { ...trial.settings, seed: childKey(trial.key, 'infer')[0] };
  return compareWithTruth(
    await fitOnePopulation(prepareInference(observation, settings, experiment.source), settings, context),
    { model: settings.model, parameters: trial.truth },
  );
}

export interface TrialPlan {
  truth: Parameters;
  key: Key;
}

/** Truths come from the run's posterior. */
export function planTrials({ posterior }: RunResult, count: number, seed: number): TrialPlan[] {
  return range(count).map((index) => {
    const key = childKey(seedKey(seed), 'calibrate', index);
    return {
      key,
      truth: particleAt(posterior, resample(posterior.weights, 1, new Random(key).uniform())[0]),
    };
  });
}

/** The trial's observation has the heights, pixels, noise and persistence of the run's. */
export function runPlannedTrial(
  { observation, settings, source }: { observation: Observation; settings: RunSettings; source: SourceTable },
  plan: TrialPlan,
  context: RunContext,
): Promise<Trial> {
  const problem = prepareInference(observation, settings, source);
  const experiment = {
    ...problem.experiment,
    exposuresPerForest: problem.exposuresPerForest,
    ranks: undefined,
  };
  const { summaries } = problem;
  const timed =
    experiment.clock !== undefined || (summaries.method === 'guided' && summaries.steps.length > 0);
  return runTrial(experiment, { ...plan, settings, timed }, context);
}

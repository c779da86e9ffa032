// One model, from a prepared observation to its posterior and its checks.
import type { KnownSimulations, Simulator } from '@spicule/abc';
import type { Cluster } from '@spicule/execution';
import { extensionsOf } from '@spicule/model';
import { childKey, type Key, resample, seedKey, spreadEvenly } from '@spicule/numerics';
import { changeCheck } from './checks/change';
import { describeProfiles, meanProfilesIn, splitReplicate } from './checks/features';
import { lightShares } from './checks/light-shares';
import { predictiveCheck } from './checks/predictive';
import { warningsOf } from './checks/warnings';
import { type KeptSimulations, keepSimulations, reuseSimulations } from './kept-simulations';
import { evidenceAndModes } from './modes';
import { priorSample } from './prior-sample';
import type { Problem } from './problem/problem';
import { eigenprofiles, summariseObservation } from './problem/summaries';
import { quotesOf } from './quote';
import { bestFitProfiles, estimates, posteriorTable } from './results';
import type { RunResult } from './run-result';
import { sampleGuided, samplePaper, type Sampling } from './samplers';
import type { RunSettings } from './settings';
import { type Journal, startSimulator } from './simulation/simulator';
import { roughPays, type Task } from './simulation/task';

export interface RunContext {
  workers: number;
  /** Simulates in place of this process's threads. */
  cluster?: Cluster;
  /** A simulation may take seconds. */
  slowItems?: boolean;
  /** Keeps finished simulations, and gives them back to a resumed run. */
  journal?: Journal;
  /** The run that this one fits again, under other priors. */
  earlier?: { kept?: KeptSimulations };
  onProgress?(stage: string, share: number): void;
  onNote?(text: string): void;
}

const MAX_REPLICATES = 200;
const LEAST_REPLICATES = 40;
/** So many replicates are stored, for `posterior.nc`. */
const STORED_REPLICATES = 100;

function stageTitle(stage: string): string {
  const [kind, index] = stage.split('-');
  if (kind === 'search') return `Searching, round ${Number(index) + 1}`;
  return kind === 'generation' ? `Sampling, generation ${Number(index) + 1}` : 'Checking the fit';
}

const describeReuse = (known?: KnownSimulations): string =>
  known
    ? `The run's ${known.simulations.length} simulations are used again.`
    : 'The run has kept no simulations that serve these settings, so all are made anew.';

function replicateTask({ space }: Problem, { thetas, weights }: Sampling, count: number, key: Key): Task {
  const parameters = resample(weights, count, 0.5).map((i) => space.parametersAt(thetas[i]));
  return { output: 'features', parameters, keys: parameters.map((_, i) => childKey(key, 'replicate', i)) };
}

export async function fitModel(
  problem: Problem,
  settings: RunSettings,
  context: RunContext,
): Promise<RunResult> {
  const startedMs = performance.now();
  const { observation, experiment, space } = problem;
  const key = seedKey(settings.seed);
  const setup = { experiment, summaries: problem.summaries };
  const replicateCount = Math.min(
    MAX_REPLICATES,
    Math.max(LEAST_REPLICATES, Math.floor((settings.maxSimulations ?? Infinity) / 10)),
  );
  let [stage, done, forecast] = ['', 0, Infinity];
  const onDone = (count: number): void => {
    done += count;
    context.onProgress?.(stage, Math.min(0.99, done / (forecast + replicateCount)));
  };
  const { simulate, close } = startSimulator(setup, { ...context, backend: settings.backend, onDone });
  const simulator: Simulator = (batch) => {
    stage = stageTitle(batch.stage);
    return simulate({
      output: batch.rough ? 'rough' : 'summaries',
      parameters: batch.thetas.map(space.parametersAt),
      keys: batch.keys,
    });
  };
  try {
    const observed = await summariseObservation(observation, problem.summaries);
    const sample = settings.method === 'paper' ? samplePaper : sampleGuided;
    const known = context.earlier?.kept && reuseSimulations(problem, context.earlier.kept);
    if (context.earlier) context.onNote?.(describeReuse(known));
    const sampling = await sample({
      known,
      space,
      simulator,
      observed,
      offersRough: roughPays(setup),
      settings,
      key,
      onForecast: (count) => (forecast = count),
    });
    const simulations = (forecast = done);

    stage = stageTitle('check');
    const replicating = replicateTask(problem, sampling, replicateCount, key);
    const shape = { heights: experiment.counts.length, pixels: observation.wavelengthsA.length };
    const replicated = (await simulate(replicating)).map((replicate) => splitReplicate(replicate, shape));
    const replicates = replicated.map(({ described }) => described);
    const features = describeProfiles(
      observation.series.map(({ profiles }) => profiles),
      observation.wavelengthsA,
      experiment.noise,
    );
    const check = predictiveCheck(features, replicates, experiment);
    const posterior = posteriorTable(
      settings.model,
      sampling.thetas.map(space.parametersAt),
      sampling.weights,
    );
    const { fit, rounds, generations } = sampling;
    const diagnostics = {
      priors: problem.priors,
      noise: experiment.noise,
      exposuresPerForest: problem.exposuresPerForest,
      rounds,
      generations,
      fit: fit && {
        chiSquare: fit.chiSquare,
        degrees: fit.degrees,
        pValue: fit.pValue,
        widening: fit.widening,
      },
      check,
      change: await changeCheck(problem, observed, replicating, simulate),
      predicted: spreadEvenly(replicates, STORED_REPLICATES).map((replicate) =>
        meanProfilesIn(replicate, experiment.counts.length),
      ),
      predictedSingles: spreadEvenly(replicated, STORED_REPLICATES).map(({ singles }) => singles),
      eigenprofiles: eigenprofiles(observation, 3),
      bestFit: await bestFitProfiles(problem, space.parametersAt(sampling.best), key),
      lightShares: await lightShares(experiment, space.parametersAt(sampling.best), key),
      slit: observation.slit,
      instrumentView: observation.instrumentView,
    };
    const prior = priorSample(settings.model, problem.priors, experiment.heightsMm[0]);
    const summary = {
      parameters: estimates(posterior.parameters, posterior.weights),
      derived: estimates(posterior.derived, posterior.weights),
      quote: quotesOf(posterior, prior, extensionsOf(settings.model)),
      simulations,
      seconds: (performance.now() - startedMs) / 1000,
      ess: sampling.ess,
      ...evidenceAndModes(sampling, posterior),
      warnings: warningsOf(problem, sampling, check),
    };
    const kept = sampling.kept && keepSimulations(problem, sampling.kept);
    return { posterior, summary, diagnostics, kept };
  } finally {
    await close();
  }
}

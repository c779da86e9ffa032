import { completeSettings, prepareInference, runInference } from '@spicule/inference';
import { type Observation, parseHeights, readObservation } from '@spicule/io';
import { type Configuration, readModel } from '@spicule/runs';
import type { RunResult, RunSettings } from '@spicule/inference';
import { NO_PROGRESS } from '@spicule/terminal';
import { fitEach } from '../comparison/fit-each';
import { planComparison } from '../comparison/plan';
import { startCompute } from '../compute-options';
import { spectraToFit } from '../fit-options';
import type * as api from './api';
import { checkOptions } from './options';
import { readSpectra } from './spectra';

type Input = Parameters<typeof api.infer>[0];
type Listeners = Pick<api.InferOptions, 'onNote' | 'onProgress'>;

const SHARED_OPTIONS = [
  'heights',
  'profiles',
  'wingLimb',
  'psf',
  'lines',
  'priors',
  'particles',
  'maxSimulations',
  'seed',
  'workers',
  'illumination',
];

async function read(input: Input, options: Configuration, onNote: Listeners['onNote']): Promise<Observation> {
  const reading = {
    heights: options.heights === undefined ? undefined : parseHeights(options.heights),
    profiles: options.profiles,
    wingLimbMm: options.wingLimb,
    psf: options.psf,
    ...(await spectraToFit(options, onNote)),
  };
  const { observation, notes } =
    typeof input === 'string' || Array.isArray(input)
      ? await readObservation([input].flat(), reading)
      : readSpectra(input, reading);
  for (const note of notes) onNote?.(note);
  return observation;
}

function settingsOf(options: Configuration, choice: Pick<RunSettings, 'model'>): RunSettings {
  // The built-in surrogate, which the paper's method takes by default, knows only FAL-C.
  return completeSettings({
    ...options,
    ...choice,
    ...(options.illumination !== undefined && { sourceFunction: 'quadrature' }),
  });
}

async function fit(
  observation: Observation,
  settings: RunSettings,
  options: Configuration & Listeners,
): Promise<RunResult> {
  const { onNote = NO_PROGRESS.note, onProgress } = options;
  const { source, workers } = await startCompute(
    options,
    settings,
    { ...NO_PROGRESS, note: onNote },
    observation,
  );
  const problem = prepareInference(observation, settings, source);
  for (const note of problem.notes) onNote(note);
  return runInference(problem, settings, { workers, onProgress });
}

function publicPosterior({ posterior, summary }: Pick<RunResult, 'posterior' | 'summary'>): api.Posterior {
  return {
    weights: posterior.weights,
    samples: { ...posterior.parameters, ...posterior.derived },
    estimates: { ...summary.parameters, ...summary.derived },
    ess: summary.ess,
    simulations: summary.simulations,
    warnings: summary.warnings,
  };
}

export const infer: typeof api.infer = async (input, { onNote, onProgress, ...rest } = {}) => {
  const options = checkOptions(rest, 'infer', [...SHARED_OPTIONS, 'model', 'method']);
  const settings = settingsOf(options, { model: readModel(options.model) });
  return publicPosterior(
    await fit(await read(input, options, onNote), settings, { ...options, onNote, onProgress }),
  );
};

export const compare: typeof api.compare = async (input, { onNote, onProgress, models, ...rest } = {}) => {
  const options = checkOptions(rest, 'compare', SHARED_OPTIONS);
  const settings = planComparison(options, models).map((plan) => settingsOf(options, plan));
  const observation = await read(input, options, onNote);
  const posteriors = new Map<string, api.Posterior>();
  const result = await fitEach(settings, async (own, { label, overall }) => {
    const run = await fit(observation, own, {
      ...options,
      onNote,
      onProgress: (stage, share) => onProgress?.(`${label}: ${stage}`, overall(share)),
    });
    posteriors.set(own.model.name, publicPosterior(run));
    return run;
  });
  return {
    ...publicPosterior(result),
    models: result.comparison.models.map(({ name, log_evidence, log_evidence_sd, probability, weight }) => ({
      name,
      logEvidence: log_evidence,
      logEvidenceSd: log_evidence_sd,
      probability,
      weight,
      posterior: posteriors.get(name) as api.Posterior,
    })),
    failed: result.comparison.failed,
  };
};

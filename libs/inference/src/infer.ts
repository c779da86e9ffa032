// A run: one model, and two populations as well where the default finds one to fall short.
import type { Observation } from '@spicule/instrument';
import { InputError } from '@spicule/messages';
import {
  evolves,
  evolving,
  lightingOf,
  type Model,
  type SourceTable,
  suffixOf,
  TWO_POPULATIONS_MODEL,
  withFormsFor,
  withLighting,
} from '@spicule/model';
import { logSumExp } from '@spicule/numerics';
import { compareRuns, priorsIn, TELLING_WEIGHT } from './comparison/compare';
import { fitModel, type RunContext } from './fit-model';
import { buildProblem, type Problem } from './problem/problem';
import { isUnsettled, type RunResult } from './run-result';
import { checkSamplerSettings } from './samplers';
import type { RunSettings } from './settings';

/** Far above the 1% that makes a misfit, because a second population hides well. docs/accuracy.md has the measurement. */
const DOUBTFUL_P_VALUE = 0.25;

/** Checks the observation and the settings, and measures the noise. It is quick, and writes nothing. */
export function prepareInference(
  observation: Observation,
  settings: RunSettings,
  source: SourceTable,
): Problem {
  const problem = buildProblem(observation, settings, source);
  checkSamplerSettings(settings, problem.space.free.length);
  return problem;
}

/** One population that has to stand for two fits poorly, or splits into a solution for each. */
export function fallsShort({ summary, diagnostics }: Pick<RunResult, 'summary' | 'diagnostics'>): boolean {
  return (
    !isUnsettled(summary) &&
    ((diagnostics.fit?.pValue ?? 1) < DOUBTFUL_P_VALUE ||
      summary.warnings.some(({ code }) => code === 'model-mismatch' || code === 'rival-solution'))
  );
}

/** With the same lighting and clock. A prior holds in each population that has its parameter. */
export function withTwoPopulations(settings: RunSettings): RunSettings {
  const lit = withLighting(TWO_POPULATIONS_MODEL, lightingOf(settings.model).name);
  const names = Object.keys(settings.priors).flatMap((name) => [name, name + suffixOf(1)]);
  const model = withFormsFor(evolves(settings.model) ? evolving(lit) : lit, names);
  return { ...settings, model, priors: priorsIn(model, settings.priors) };
}

/** The first run's diagnostics and simulations stay, since they go with the settings. */
export function combineRuns(runs: { model: Model; result: RunResult }[]): RunResult {
  const { comparison, ...combined } = compareRuns(runs);
  const models = comparison.models.map(({ name, log_evidence, probability, weight }) => ({
    ...{ name, log_evidence, probability, weight },
  }));
  const fits = models.flatMap(({ name }) =>
    runs
      .filter(({ model }) => model.name === name)
      .map(({ model, result: { posterior, summary, diagnostics } }) => ({
        model,
        posterior,
        summary,
        diagnostics,
      })),
  );
  const [{ model, result: first }] = runs;
  const standsAlone = models.every(({ name, weight }) => name === model.name || weight < TELLING_WEIGHT);
  const { posterior, summary } = standsAlone ? first : combined;
  const { simulations, seconds } = combined.summary;
  const ofAll = {
    log_evidence: logSumExp(models.map(({ log_evidence }) => log_evidence)) - Math.log(models.length),
    log_evidence_sd: comparison.models[0].log_evidence_sd,
  };
  return { ...first, posterior, summary: { ...ofAll, ...summary, simulations, seconds, models }, fits };
}

/** The back end of `settings` must be the one in use. */
export async function runInference(
  problem: Problem,
  settings: RunSettings,
  context: RunContext,
): Promise<RunResult> {
  const result = await fitModel(problem, settings, context);
  if (!settings.mayAddPopulation || !fallsShort(result)) return result;
  const richer = withTwoPopulations(settings);
  let second: Problem;
  try {
    second = prepareInference(problem.given, richer, problem.experiment.source);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.onNote?.(
      `One population may not explain these spectra, but two cannot be fitted. ${error.message}`,
    );
    return result;
  }
  context.onNote?.(
    'One population may not explain these spectra, so two are fitted as well. That takes longer.',
  );
  const onProgress: RunContext['onProgress'] = (stage, share) =>
    context.onProgress?.(`Two populations: ${stage}`, share);
  return combineRuns([
    { model: settings.model, result },
    {
      model: richer.model,
      result: await fitModel(second, richer, { ...context, onProgress, earlier: undefined }),
    },
  ]);
}

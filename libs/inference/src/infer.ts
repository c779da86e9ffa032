// A run: one model, or the default's mixture of several.
import type { Observation } from '@spicule/instrument';
import { InputError, setting } from '@spicule/messages';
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
import { withOwnPriorWarnings } from './checks/prior-warnings';
import { compareRuns, priorsIn, TELLING_WEIGHT } from './comparison/compare';
import { fitModel, type RunContext } from './fit-model';
import { greatestRise, partsOff, plainParticles, withPlainForest } from './plain-forest';
import { buildProblem, type Problem } from './problem/problem';
import { isUnsettled, type RunResult } from './run-result';
import { checkSamplerSettings } from './samplers';
import type { RunSettings } from './settings';

/** Far above the 1% that makes a misfit, because a second population hides well. docs/accuracy.md has the measurement. */
const DOUBTFUL_P_VALUE = 0.5;
/** In standard deviations. A taller kind that is faster or hotter passes for speeds or widths that grow with height. */
const TELLING_RISE = 3;
/** Of the time for one population, what the model with all its parts takes. */
const FIRST_SHARE = 0.7;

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

/** One population that has to stand for two fits poorly, changes with height, or splits into a solution for each. */
export function fallsShort(
  model: Model,
  { summary, diagnostics }: Pick<RunResult, 'summary' | 'diagnostics'>,
): boolean {
  return (
    !isUnsettled(summary) &&
    ((diagnostics.fit?.pValue ?? 1) < DOUBTFUL_P_VALUE ||
      greatestRise(model, diagnostics.priors, summary.parameters) > TELLING_RISE ||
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

/** A further fit, on what is left of the budget. If the settings do not allow it, the run does without, and says so. */
async function fitAlso(
  { what, settings, spent }: { what: string; settings: RunSettings; spent: number },
  { given, experiment }: Problem,
  context: RunContext,
): Promise<RunResult | undefined> {
  const left = { ...settings, maxSimulations: settings.maxSimulations && settings.maxSimulations - spent };
  let problem: Problem;
  try {
    problem = prepareInference(given, left, experiment.source);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return void context.onNote?.(`The fit of ${what} is left out. ${error.message}`);
  }
  const result = await fitModel(problem, left, { ...context, earlier: undefined });
  if (isUnsettled(result.summary))
    context.onNote?.(`The fit of ${what} did not settle. Raise ${setting('maxSimulations')}.`);
  return result;
}

const during = (context: RunContext, title: string, from: number, to: number): RunContext => ({
  ...context,
  onProgress: (stage, share) => context.onProgress?.(title + stage, from + share * (to - from)),
});

/** The settings' model, with its plain forest. Its rows are populations of that model. */
export async function fitOnePopulation(
  problem: Problem,
  settings: RunSettings,
  context: RunContext,
): Promise<RunResult> {
  if (!settings.model.plainForest) return fitModel(problem, settings, context);
  const full = await fitModel(problem, settings, during(context, '', 0, FIRST_SHARE));
  const off = partsOff(settings.model, problem.priors, full.summary.parameters);
  if (isUnsettled(full.summary) || Object.keys(off).length === 0) return full;
  const plain = await fitAlso(
    {
      what: 'the plain forest',
      settings: {
        ...settings,
        priors: { ...settings.priors, ...off },
        particles: plainParticles(settings.particles),
      },
      spent: full.summary.simulations,
    },
    problem,
    during(context, 'The plain forest: ', FIRST_SHARE, 1),
  );
  if (!plain || isUnsettled(plain.summary)) return full;
  return withOwnPriorWarnings(problem, withPlainForest(settings.model, full, plain));
}

/** The back end of `settings` must be the one in use. */
export async function runInference(
  problem: Problem,
  settings: RunSettings,
  context: RunContext,
): Promise<RunResult> {
  const one = await fitOnePopulation(problem, settings, context);
  if (!settings.combinesModels || !fallsShort(settings.model, one)) return one;
  context.onNote?.(
    'One population may not explain these spectra, so two are fitted as well. That takes longer.',
  );
  const richer = withTwoPopulations(settings);
  const two = await fitAlso(
    { what: 'two populations', settings: richer, spent: one.summary.simulations },
    problem,
    during(context, 'Two populations: ', 0, 1),
  );
  return two
    ? combineRuns([
        { model: settings.model, result: one },
        { model: richer.model, result: two },
      ])
    : one;
}

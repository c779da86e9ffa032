// A run: one model, or the default's mixture of several.
import type { Observation } from '@spicule/instrument';
import { InputError, setting } from '@spicule/messages';
import type { SourceTable } from '@spicule/model';
import { withOwnPriorWarnings } from './checks/prior-warnings';
import { fitModel, type RunContext } from './fit-model';
import { partsOff, plainParticles, withPlainForest } from './plain-forest';
import { buildProblem, type Problem } from './problem/problem';
import { isUnsettled, type RunResult } from './run-result';
import { checkSamplerSettings } from './samplers';
import type { RunSettings } from './settings';
import { combineRuns, fallsShort, withTwoPopulations } from './two-populations';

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

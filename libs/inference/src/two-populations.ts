// When a run that names no model goes on to two populations, and how it combines them with one.
import {
  evolves,
  evolving,
  lightingOf,
  type Model,
  suffixOf,
  TWO_POPULATIONS_MODEL,
  withFormsFor,
  withLighting,
} from '@spicule/model';
import { logSumExp } from '@spicule/numerics';
import { compareRuns, priorsIn, TELLING_WEIGHT } from './comparison/compare';
import type { Ranking } from './comparison/ranking';
import { shareByEvidence } from './evidence-share';
import { greatestRise } from './plain-forest';
import { isUnsettled, type RunResult } from './run-result';
import type { RunSettings } from './settings';

/** Far above the 1% that makes a misfit, because a second population hides well. On synthetic Suns of two kinds, most lie below. */
const DOUBTFUL_P_VALUE = 0.5;
/** In standard deviations. A taller kind that is faster or hotter passes for speeds or widths that grow with height. */
const TELLING_RISE = 3;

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

/** If even the better one does not fit, the ranking's equal weights stay. */
export function tempered(ranking: Ranking): Ranking {
  const [best, other] = ranking;
  if (!best.fits) return ranking;
  const weight = shareByEvidence(other.log_evidence - best.log_evidence);
  return [
    { ...best, weight: 1 - weight },
    { ...other, weight },
  ];
}

/** The first run's diagnostics and simulations stay, since they go with the settings. */
export function combineRuns(runs: { model: Model; result: RunResult }[]): RunResult {
  const { comparison, ...combined } = compareRuns(runs, [], tempered);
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

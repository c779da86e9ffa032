// Bayesian model averaging over runs of different models on the same summaries.
import { InputError, quote, setting } from '@spicule/messages';
import {
  constrainable,
  coordinatesOf,
  type Model,
  possibleNames,
  type PriorChoices,
  suffixOf,
  unknownName,
} from '@spicule/model';
import { sum } from '@spicule/numerics';
import { byColumn, estimates } from '../results';
import type { Posterior, RunResult, Warning } from '../run-result';
import { type Comparison, type ComparisonResult, modelFolder } from './comparison-result';
import { type FittedModel, fittedModel } from './fitted-model';
import { partVerdicts } from './parts';
import { logEvidenceOf, rankModels } from './ranking';

/** A model with less weight than this moves no 90% interval, so its warnings are its own. */
const TELLING_WEIGHT = 0.05;

/** Checks the models of a comparison, and gives each the priors of the coordinates that it has, in every population. */
export function priorsByModel(models: Model[], priors: PriorChoices): PriorChoices[] {
  const folders = models.map(({ name }) => modelFolder(name).toLowerCase());
  const twice = models.find((_, i) => folders.indexOf(folders[i]) < i);
  if (twice)
    throw new InputError(
      `Two models are named ${quote(twice.name)}.`,
      'Leave one out, or give its file another "name".',
    );
  if (models.length < 2)
    throw new InputError(
      'A comparison needs two models or more.',
      `Name more in ${setting('models')}, or fit the one by itself.`,
    );
  const names = models.map((model) => [...Object.keys(coordinatesOf(model)), ...constrainable(model)]);
  const stray = Object.keys(priors).find((name) => !names.flat().includes(name));
  if (stray !== undefined)
    throw unknownName(
      models.find((model) => possibleNames(model).includes(stray)) ?? models[0],
      stray,
      'prior',
    );
  const ofSecond = Object.entries(priors).map(([name, choice]) => [name + suffixOf(1), choice] as const);
  return names.map((ofModel) =>
    Object.fromEntries([...ofSecond, ...Object.entries(priors)].filter(([name]) => ofModel.includes(name))),
  );
}

function pooled(models: FittedModel[], shares: number[]): Posterior {
  const rows = models.flatMap(({ shared }) => shared);
  const columns = (kind: 'parameters' | 'derived'): Record<string, number[]> =>
    byColumn(
      // Only some lightings have a gas.
      Object.keys(rows[0][kind]).filter((name) => models.every(({ shared }) => name in shared[0][kind])),
      rows.map((row) => row[kind]),
    );
  return {
    weights: models.flatMap(({ posterior }, i) => posterior.weights.map((weight) => weight * shares[i])),
    parameters: columns('parameters'),
    derived: columns('derived'),
  };
}

/** Each kind of warning once, from the weightiest model that gave it. */
function pooledWarnings(models: FittedModel[], shares: number[]): Warning[] {
  const all = models
    .filter((_, i) => shares[i] >= TELLING_WEIGHT)
    .flatMap(({ model, summary }) =>
      summary.warnings.map(({ code, message }) => ({
        code,
        message: `With the model ${quote(model.name)}: ${message}`,
      })),
    );
  return all.filter(({ code }, i) => all.findIndex((other) => other.code === code) === i);
}

/** @param runs at least one, all by the guided method and of one observation */
export function compareRuns(
  runs: { model: Model; result: RunResult }[],
  failed: Comparison['failed'] = [],
): ComparisonResult {
  const models = runs
    .map(({ model, result }) => fittedModel(model, result))
    .sort((a, b) => logEvidenceOf(b) - logEvidenceOf(a));
  const ranked = rankModels(models).map((model, i) => {
    const { parameters, derived, weights } = pooled([models[i]], [1]);
    return { ...model, estimates: estimates({ ...parameters, ...derived }, weights) };
  });
  const shares = ranked.map(({ weight }) => weight);
  const posterior = pooled(models, shares);
  const parts = models.flatMap((model, i) => partVerdicts(model, models.slice(0, i)));
  return {
    comparison: { formatVersion: 1, models: ranked, failed, parts },
    posterior,
    summary: {
      parameters: estimates(posterior.parameters, posterior.weights),
      derived: estimates(posterior.derived, posterior.weights),
      simulations: sum(models.map(({ summary }) => summary.simulations)),
      seconds: sum(models.map(({ summary }) => summary.seconds)),
      ess: 1 / sum(models.map(({ summary }, i) => shares[i] ** 2 / summary.ess)),
      warnings: pooledWarnings(models, shares),
    },
  };
}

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
import { withEssOf } from '../checks/warnings';
import { estimates } from '../results';
import { quotesOf } from '../quote';
import type { Posterior, RunResult, Warning } from '../run-result';
import { type Comparison, type ComparisonResult, modelFolder } from './comparison-result';
import { type FittedModel, fittedModel } from './fitted-model';
import { partVerdicts } from './parts';
import { logEvidenceOf, type Ranking, rankModels } from './ranking';

/** A model with less weight than this moves no 90% interval, so its warnings are its own. */
export const TELLING_WEIGHT = 0.05;

const priorNamesOf = (model: Model): string[] => [
  ...Object.keys(coordinatesOf(model)),
  ...constrainable(model),
];

/** Those of the coordinates that the model has, in every population. */
export function priorsIn(model: Model, priors: PriorChoices): PriorChoices {
  const ofSecond = Object.entries(priors).map(([name, choice]) => [name + suffixOf(1), choice] as const);
  const names = priorNamesOf(model);
  return Object.fromEntries(
    [...ofSecond, ...Object.entries(priors)].filter(([name]) => names.includes(name)),
  );
}

/** Checks the models of a comparison, and gives each its priors. */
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
  const names = models.flatMap(priorNamesOf);
  const stray = Object.keys(priors).find((name) => !names.includes(name));
  if (stray !== undefined)
    throw unknownName(
      models.find((model) => possibleNames(model).includes(stray)) ?? models[0],
      stray,
      'prior',
    );
  return models.map((model) => priorsIn(model, priors));
}

/** A model that lacks a quantity, as the disc's lighting lacks the gas, leaves it to the most probable one that has it. */
function pooled(models: FittedModel[], shares: number[]): Posterior {
  const columns = (kind: 'parameters' | 'derived'): Record<string, number[]> => {
    const lent: Record<string, number[]> = {};
    for (const { shared } of models) for (const name in shared[kind]) lent[name] ??= shared[kind][name];
    return Object.fromEntries(
      Object.keys(lent).map((name) => [
        name,
        models.flatMap(({ shared }) => shared[kind][name] ?? lent[name]),
      ]),
    );
  };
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

/**
 * @param runs at least one, all by the guided method and of one observation
 * @param reweigh may overrule the weights of the ranking
 */
export function compareRuns(
  runs: { model: Model; result: RunResult }[],
  failed: Comparison['failed'] = [],
  reweigh = (ranking: Ranking): Ranking => ranking,
): ComparisonResult {
  const models = runs
    .map(({ model, result }) => fittedModel(model, result))
    .sort((a, b) => logEvidenceOf(b) - logEvidenceOf(a));
  const ranked = reweigh(rankModels(models)).map((model, i) => {
    const { parameters, derived, weights } = models[i].shared;
    return { ...model, estimates: estimates({ ...parameters, ...derived }, weights) };
  });
  const shares = ranked.map(({ weight }) => weight);
  const posterior = pooled(models, shares);
  const ess = 1 / sum(models.map(({ summary }, i) => shares[i] ** 2 / summary.ess));
  const parts = models.flatMap((model, i) => partVerdicts(model, models.slice(0, i)));
  return {
    comparison: { formatVersion: 1, models: ranked, failed, parts },
    posterior,
    summary: {
      parameters: estimates(posterior.parameters, posterior.weights),
      derived: estimates(posterior.derived, posterior.weights),
      quote: Object.assign(
        {},
        ...models.toReversed().map(({ sharedPrior }) => quotesOf(posterior, sharedPrior)),
      ),
      simulations: sum(models.map(({ summary }) => summary.simulations)),
      seconds: sum(models.map(({ summary }) => summary.seconds)),
      ess,
      warnings: withEssOf(ess, pooledWarnings(models, shares)),
    },
  };
}

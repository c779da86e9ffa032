import { join } from 'node:path';
import { modelFolder, priorsByModel, type RunSettings } from '@spicule/inference';
import { InputError, setting } from '@spicule/messages';
import {
  COMPARED_MODELS,
  evolves,
  evolving,
  lightingOf,
  type Model,
  PAPER_MODEL,
  suffixOf,
  withFormsFor,
  withPartsFor,
} from '@spicule/model';
import type { Options } from '../settings/options';

export const modelRunFolder = (out: string, { name }: Model): string => join(out, modelFolder(name));

export type ModelPlan = Pick<RunSettings, 'model' | 'priors' | 'mgIndex'>;

/** Each model of a comparison, with its priors. */
export function planComparison({
  method,
  evolve,
  priors = {},
  illumination,
  mgIndex,
  models: named = COMPARED_MODELS,
}: Pick<Options, 'method' | 'evolve' | 'priors' | 'illumination' | 'mgIndex' | 'models'>): ModelPlan[] {
  if (method === 'paper')
    throw new InputError(
      "The paper's method gives no evidence, so it cannot rank models.",
      `Leave out ${setting('method')}.`,
    );
  const inEachPopulation = (names: string[]): string[] => names.flatMap((name) => [name, name + suffixOf(1)]);
  const ofTime = Object.keys(priors).filter((name) => evolves(withPartsFor(PAPER_MODEL, [name])));
  // Evidences compare only on the same summaries, so all models evolve or none does.
  const allEvolve = evolve || named.some(evolves);
  const models = named.map((model) =>
    withFormsFor(
      withPartsFor(allEvolve ? evolving(model) : model, inEachPopulation(ofTime)),
      inEachPopulation(Object.keys(priors)),
    ),
  );
  // The index goes to the models that are lit by the observed disc. If none is, it stays, and is refused.
  const hasIndex = models.map((model) => (illumination ?? lightingOf(model).illumination) === 'observed');
  return priorsByModel(models, priors).map((ofModel, i) => ({
    model: models[i],
    priors: ofModel,
    mgIndex: hasIndex[i] || !hasIndex.includes(true) ? mgIndex : undefined,
  }));
}

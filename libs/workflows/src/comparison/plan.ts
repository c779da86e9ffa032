import { join } from 'node:path';
import { modelFolder, priorsByModel, type RunSettings } from '@spicule/inference';
import { InputError, setting } from '@spicule/messages';
import { BUILT_IN_MODELS, type Model, suffixOf, withFormsFor } from '@spicule/model';
import type { Options } from '../settings/options';

export const modelRunFolder = (out: string, { name }: Model): string => join(out, modelFolder(name));

/** Each model of a comparison, with its priors. */
export function planComparison({
  method,
  priors = {},
  models: named = BUILT_IN_MODELS,
}: Pick<Options, 'method' | 'priors' | 'models'>): Pick<RunSettings, 'model' | 'priors'>[] {
  if (method === 'paper')
    throw new InputError(
      "The paper's method gives no evidence, so it cannot rank models.",
      `Leave out ${setting('method')}.`,
    );
  const inEachPopulation = Object.keys(priors).flatMap((name) => [name, name + suffixOf(1)]);
  const models = named.map((model) => withFormsFor(model, inEachPopulation));
  return priorsByModel(models, priors).map((ofModel, i) => ({ model: models[i], priors: ofModel }));
}

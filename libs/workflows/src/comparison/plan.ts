import { join } from 'node:path';
import { modelFolder, priorsByModel, type RunSettings } from '@spicule/inference';
import { InputError, setting } from '@spicule/messages';
import { BUILT_IN_MODELS, type Model } from '@spicule/model';
import { type Configuration, readModel } from '@spicule/runs';

export const modelRunFolder = (out: string, { name }: Model): string => join(out, modelFolder(name));

/** Each model of a comparison, with its priors. */
export function planComparison(
  { method, priors = {} }: Pick<Configuration, 'method' | 'priors'>,
  names?: string[],
): Pick<RunSettings, 'model' | 'priors'>[] {
  if (method === 'paper')
    throw new InputError(
      "The paper's method gives no evidence, so it cannot rank models.",
      `Leave out ${setting('method')}.`,
    );
  const models = names?.map((name) => readModel(name.trim())) ?? BUILT_IN_MODELS;
  return priorsByModel(models, priors).map((ofModel, i) => ({ model: models[i], priors: ofModel }));
}

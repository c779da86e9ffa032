import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { InputError, quote, suggest } from '@spicule/messages';
import { BUILT_IN_MODELS, completePriors, type Model, withLighting } from '@spicule/model';
import { checkJson } from './json-file';
import { loadParts } from './load-parts';
import { namedModules, typedModel } from './model-schema';
import { asWord, readTypedJson } from './typed-values';

const REMEDY = 'Correct the file. Its keys are described in docs/configuration.md.';

export const isBuiltInModel = (name: string): boolean =>
  BUILT_IN_MODELS.some((model) => model.name === asWord(name));

function readModelFile(path: string): Model {
  const [json, from] = [readTypedJson(path), { path, remedy: REMEDY }];
  const modules = checkJson(json, namedModules, from).parts;
  const parts = loadParts(modules, path);
  const {
    name = basename(path, extname(path)),
    populations,
    lighting,
    priors,
    evolves = 'lifetime' in priors,
    plainForest,
  } = checkJson(json, typedModel(parts), from);
  const model = withLighting(
    {
      name,
      populations,
      priors,
      ...(evolves && { evolves }),
      ...(plainForest && { plainForest }),
      ...(parts.length > 0 && { parts }),
    },
    lighting,
  );
  try {
    completePriors(model);
  } catch (error) {
    if (error instanceof InputError) error.message = `${path}: ${error.message}`;
    throw error;
  }
  return model;
}

/** What `--model` names: a built-in model, or a file. */
export function readModel(nameOrPath: string): Model {
  const builtIn = BUILT_IN_MODELS.find(({ name }) => name === asWord(nameOrPath));
  if (builtIn) return builtIn;
  if (existsSync(nameOrPath) || /[./\\]/.test(nameOrPath)) return readModelFile(nameOrPath);
  const names = BUILT_IN_MODELS.map(({ name }) => name);
  throw new InputError(`There is no model or file ${quote(nameOrPath)}.`, suggest(nameOrPath, names));
}

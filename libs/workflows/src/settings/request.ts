// The one reader of settings.
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { modelFolder, withoutRepeatedPlain } from '@spicule/inference';
import { checkPriorNames, COMPARED_MODELS, defaultModel, type Model, withLighting } from '@spicule/model';
import {
  checkRequest,
  hasRecord,
  isBuiltInModel,
  isRecord,
  readConfiguration,
  readModel,
  readRecord,
  readRecordFile,
  RUN_FILES,
  type RunRecord,
} from '@spicule/runs';
import type { Options, Request } from './options';
import { readingOf } from './reading';
import { hasSpectra, isEarlierRun, settingsOfRun, type StoredSettings } from './stored-run';
import { checkRivals, checkTaken, type Workflow } from './taken';

const defined = <T extends object>(values: T): T =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;

/** The run that is repeated; or one that is resumed, if its inputs are not named or cannot be read as they were. */
function storedRunOf(asked: Request): { folder: string; settings: StoredSettings } | undefined {
  const { config, resume, out, inputs, spectra } = asked;
  if (config !== undefined && isRecord(config, RUN_FILES.record))
    return { folder: dirname(config), settings: settingsOfRun(readRecordFile(config)) };
  if (!resume || out === undefined || !hasSpectra(out)) return undefined;
  return (inputs ?? spectra) && !isEarlierRun(out)
    ? undefined
    : { folder: out, settings: settingsOfRun(readRecord(out)) };
}

type ModelChoice = Pick<Options, 'model' | 'combinesModels'>;

const usualModel = (method?: string): ModelChoice => ({
  model: defaultModel(method),
  combinesModels: true,
});

function resumedRecord({ resume, out }: Request, within: string): RunRecord | undefined {
  const folder = resume && out !== undefined && join(out, within);
  return folder && hasRecord(folder, RUN_FILES.record) ? readRecord(folder) : undefined;
}

/** A run that is resumed keeps its model, although the built-in one of its name may have changed since. */
function namedModels(names: string[], asked: Request, folderOf: (name: string) => string): Model[] {
  const models = withoutRepeatedPlain(names.map((name) => withLighting(readModel(name), asked.lighting)));
  return models.map((model, i) => {
    const stored = isBuiltInModel(names[i]) ? resumedRecord(asked, folderOf(model.name))?.model : undefined;
    return stored?.name === model.name ? withLighting(stored, asked.lighting) : model;
  });
}

/**
 * The request wins over its configuration, and that over a stored run. Each setting is honoured or refused.
 * @param given as a script or a command's flags give it, unchecked
 */
export function settle(workflow: Workflow, given: Partial<Record<keyof Request, unknown>>): Options {
  checkTaken(workflow, Object.keys(defined(given)));
  const { spectra, ...settings } = defined(given);
  const request = checkRequest(settings);
  const { config } = request;
  const configured =
    config === undefined || isRecord(config, RUN_FILES.record) ? {} : defined(readConfiguration(config));
  if (request.models) delete configured.model;
  checkTaken(workflow, Object.keys(configured), config);
  const asked: Request = { ...configured, ...request, spectra: spectra as Request['spectra'] };
  checkRivals(asked);
  const stored = storedRunOf(asked);
  const merged = { ...stored?.settings, ...asked };
  const unnamed = stored?.settings ?? resumedRecord(asked, '.') ?? usualModel(merged.method);
  const model =
    asked.model === undefined
      ? withLighting(unnamed.model, asked.lighting)
      : namedModels([asked.model], asked, () => '.')[0];
  const compared =
    asked.models ?? (workflow === 'compare' ? COMPARED_MODELS.map(({ name }) => name) : undefined);
  const models = compared && namedModels(compared, asked, modelFolder);
  checkPriorNames(configured.priors, models ?? [model], config);
  checkPriorNames(request.priors, models ?? [model]);
  const keepsSpectra =
    stored &&
    !(asked.inputs ?? asked.spectra) &&
    hasSpectra(stored.folder) &&
    isDeepStrictEqual(settingsOfRun(readRecord(stored.folder)), stored.settings) &&
    isDeepStrictEqual(readingOf(merged), readingOf(stored.settings));
  return {
    ...merged,
    inputs: merged.inputs ?? [],
    priors: { ...stored?.settings.priors, ...configured.priors, ...request.priors },
    model,
    combinesModels: (asked.model ?? models) === undefined ? unnamed.combinesModels : undefined,
    models,
    modelNames: [asked.model ?? [], asked.models ?? []].flat(),
    spectraOfRun: keepsSpectra ? stored.folder : undefined,
  };
}

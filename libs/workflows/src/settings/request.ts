// What a workflow is asked to do, whether by flags, by a configuration or by a script.
import { InputError, setting } from '@spicule/messages';
import { checkPriorNames, type Model } from '@spicule/model';
import { type Configuration, readConfiguration, readModel } from '@spicule/runs';
import type { Spectra } from './given-spectra';

export interface Request extends Configuration {
  /** A file with more settings. Those given here win. */
  config?: string;
  /** In place of `inputs`. */
  spectra?: Spectra;
  models?: string[];
  /** The length of each part of a surveyed observation, in minutes. */
  split?: number;
  /** The parameters of a simulated population. */
  theta?: Record<string, number>;
  noise?: 'iris' | 'none';
  trials?: number;
  queue?: string;
  gpus?: number[];
  resume?: boolean;
  overwrite?: boolean;
}

/** A request over its configuration, with the model read. */
export type Options = Omit<Request, 'model' | 'inputs'> & { model: Model; inputs: string[] };

export function settle(request: Request): Options {
  const configured = request.config === undefined ? {} : readConfiguration(request.config);
  const given = Object.fromEntries(Object.entries(request).filter(([, value]) => value !== undefined));
  const merged: Request = { ...configured, ...given };
  const model = readModel(merged.model);
  const models = [model, ...(merged.models ?? []).map((name) => readModel(name.trim()))];
  checkPriorNames(configured.priors, models, request.config);
  checkPriorNames(request.priors, models);
  return {
    ...merged,
    inputs: merged.inputs ?? [],
    priors: { ...configured.priors, ...request.priors },
    model,
  };
}

export function requireInput({ inputs, spectra }: Options): void {
  if (inputs.length > 0 || spectra) return;
  throw new InputError('No input was given.', 'Name IRIS rasters, or a table of spectra.');
}

export function requireOut({ out }: Pick<Request, 'out'>): string {
  if (out) return out;
  throw new InputError('No folder was given for the results.', `Add ${setting('out', 'DIR')}.`);
}

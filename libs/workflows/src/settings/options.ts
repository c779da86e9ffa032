// What a workflow is asked to do, whether by flags, by a configuration or by a script.
import { InputError, setting } from '@spicule/messages';
import type { Model } from '@spicule/model';
import type { Request as Settings } from '@spicule/runs';
import type { Spectra } from './given-spectra';

export interface Request extends Settings {
  /** In place of `inputs`. */
  spectra?: Spectra;
}

/** A request over its configuration, checked, and with its models read. */
export interface Options extends Omit<Request, 'model' | 'models' | 'inputs'> {
  model: Model;
  /** No model was named. */
  combinesModels?: true;
  models?: Model[];
  inputs: string[];
  /** The models as they were named: built-in ones, or files. */
  modelNames: string[];
  /** The folder of a run whose stored spectra stand for the inputs. */
  spectraOfRun?: string;
}

export function requireInput({ inputs, spectra, spectraOfRun }: Options): void {
  if (inputs.length > 0 || spectra || spectraOfRun !== undefined) return;
  throw new InputError('No input was given.', 'Name IRIS rasters, or a table of spectra.');
}

export function requireOut({ out }: Pick<Request, 'out'>): string {
  if (out) return out;
  throw new InputError('No folder was given for the results.', `Add ${setting('out', 'DIR')}.`);
}

// What a workflow is asked to do, whether by flags, by a configuration or by a script.
import { InputError, setting } from '@spicule/messages';
import type { Model } from '@spicule/model';
import type { Configuration } from '@spicule/runs';
import type { Spectra } from './given-spectra';

export interface Request extends Configuration {
  /** A file with more settings, or a run's record. Those given here win. */
  config?: string;
  /** In place of `inputs`. */
  spectra?: Spectra;
  models?: string[];
  /** The length of each part of a surveyed observation, in minutes. */
  split?: number;
  /** The parameters of a simulated population. */
  theta?: Record<string, number>;
  noise?: 'iris' | 'none';
  /** A drawing of extracted or simulated spectra. `true` puts it beside their table. */
  plot?: string | boolean;
  trials?: number;
  queue?: string;
  gpus?: number[];
  resume?: boolean;
  overwrite?: boolean;
}

/** A request over its configuration, checked, and with the model read. */
export interface Options extends Omit<Request, 'model' | 'inputs'> {
  model: Model;
  inputs: string[];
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

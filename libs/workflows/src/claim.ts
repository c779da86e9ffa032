import { inputFiles } from '@spicule/io';
import type { Claim } from '@spicule/runs';
import type { Options } from './settings/options';

/** Every file that the call reads. One that is missing is reported when its turn comes. */
export function filesRead({ inputs, modelNames, config, illumination }: Options): string[] {
  const expanded = inputs.flatMap((path) => {
    try {
      return inputFiles([path]);
    } catch {
      return [];
    }
  });
  return [...expanded, ...modelNames, ...[config, illumination].filter((path) => path !== undefined)];
}

/** What the call means to do to its folder, as far as that is known before the inputs are read. */
export function claimOf(kind: Claim['kind'], options: Options, models?: string[]): Claim {
  const existing = options.resume ? 'resume' : options.overwrite ? 'overwrite' : 'refuse';
  return { kind, existing, inputs: filesRead(options), models };
}

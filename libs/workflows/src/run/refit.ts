import { join } from 'node:path';
import { InputError, setting } from '@spicule/messages';
import { isFinished, readRecord, readSimulations, RUN_FILES, type RunRecord } from '@spicule/runs';
import { version } from '../../../../package.json';
import type { Monitor } from '../monitor';
import type { Request } from '../settings/options';
import { settle } from '../settings/request';
import { checkTaken } from '../settings/taken';
import { infer } from './infer';

/**
 * A finished run under other priors, from its stored spectra, settings and simulations.
 * @param given unchecked, as for `settle`. Its priors replace only those of the run that they name.
 * @param local the model of the run to fit, for which even wider priors are searched only outwards from its solution
 */
export async function refit(
  folder: string,
  given: Partial<Record<keyof Request, unknown>>,
  monitor: Monitor,
  { local }: { local?: Pick<RunRecord, 'model' | 'priors' | 'combinesModels'> } = {},
): ReturnType<typeof infer> {
  checkTaken(
    'refit',
    Object.entries(given).flatMap(([name, value]) => (value === undefined ? [] : name)),
  );
  const { programVersion } = readRecord(folder);
  if (!isFinished(folder))
    throw new InputError(
      `The run in ${folder} has not finished.`,
      `Repeat its command with ${setting('resume')}.`,
    );
  const options = settle('infer', { ...given, config: join(folder, RUN_FILES.record) });
  // Another version may simulate differently.
  const kept = programVersion === version ? readSimulations(folder) : undefined;
  if (kept && local) kept.searched = kept.searched.map(() => [-Infinity, Infinity]);
  const alone = local && {
    model: local.model,
    priors: { ...local.priors, ...(given.priors as Request['priors']) },
    combinesModels: local.combinesModels,
  };
  return infer({ ...options, ...alone }, monitor, { earlier: { kept } });
}

// Finished runs side by side.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { InputError } from '@spicule/messages';
import {
  checkFolder,
  claimFolder,
  CONTRAST_FILES,
  type Contrasted,
  contrastOf,
  type ContrastPlan,
  formatJson,
  kindOf,
  writeFiles,
} from '@spicule/runs';
import { claimOf } from './claim';
import { type Monitor, withTidying } from './monitor';
import { reportOrWarn } from './reporting';
import type { Options } from './settings/options';

/** Each by the end of its path, with as many folders as tell them all apart. */
export function namesOf(folders: string[]): string[] {
  const paths = folders.map((folder) => resolve(folder).split(sep));
  const twice = folders.find(
    (folder, i) => folders.findIndex((other) => resolve(other) === resolve(folder)) < i,
  );
  if (twice) throw new InputError(`${twice} is named twice.`, 'Name each run once.');
  for (let depth = 1; ; depth++) {
    const names = paths.map((path) => path.slice(-depth).join('/'));
    if (new Set(names).size === names.length) return names;
  }
}

/** Into a folder that the caller has claimed. The runs are named from there, so that they can be moved together. */
export function writeContrastPlan(out: string, plan: ContrastPlan): void {
  const real = (path: string): string =>
    existsSync(path) ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
  const runs = plan.runs.map((run) => ({
    ...run,
    folder: relative(real(out), real(run.folder)).replaceAll(sep, '/'),
  }));
  writeFiles(out, { [CONTRAST_FILES.plan]: formatJson({ ...plan, runs }) });
}

/** Sets each run against the first: into a folder if there is an `out`, and otherwise without writing anything. */
export async function contrast(options: Options, monitor: Monitor): Promise<Contrasted> {
  const { inputs: folders, out, calibration = 'auto' } = options;
  const whole = folders.find((folder) => ['survey', 'contrast'].includes(kindOf(folder) ?? ''));
  if (whole)
    throw new InputError(
      `${whole} holds a ${kindOf(whole)}, and not one run.`,
      'Name the folders of the runs in it.',
    );
  if (folders.length < 2)
    throw new InputError(
      'A contrast needs two finished runs or more.',
      'Name their folders, with the reference first.',
    );
  const claim = claimOf('contrast', { ...options, inputs: [] });
  if (out !== undefined) checkFolder(out, claim);
  const runs = namesOf(folders).map((name, i) => ({ name, folder: folders[i] }));
  const plan = { formatVersion: 1 as const, calibration, runs };
  const contrasted = contrastOf(plan, '.');
  if (out !== undefined)
    await withTidying(monitor, await claimFolder(out, claim), () => {
      writeContrastPlan(out, plan);
      return reportOrWarn(out, monitor);
    });
  return contrasted;
}

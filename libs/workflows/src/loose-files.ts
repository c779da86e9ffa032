// Files that a command writes by themselves, outside a result's folder.
import { existsSync, statSync } from 'node:fs';
import { InputError, setting } from '@spicule/messages';
import { isResultFile, protectInputs } from '@spicule/runs';
import { filesRead } from './claim';
import type { Options } from './settings/options';

/** A pipe, a device and an empty file, as mktemp makes it, have nothing to lose. */
export const hasContent = (path: string): boolean =>
  existsSync(path) && statSync(path).isFile() && statSync(path).size > 0;

/**
 * Refuses files that would destroy something.
 * @param isOurs whether the file at a path may be replaced unasked
 */
export function checkLooseFiles(
  written: (string | undefined)[],
  options: Options,
  isOurs: (path: string) => boolean,
): void {
  const { out, overwrite } = options;
  const paths = written.filter((path) => path !== undefined);
  protectInputs(filesRead(options), paths);
  // As in `--out *.fits`, where the shell makes the first raster the output.
  if (out !== undefined && /\.(fits?|fts|tar|t?gz)$/i.test(out))
    throw new InputError(`${setting('out', out)} is named like a raster or an archive.`, 'Name a .csv file.');
  const ofResult = paths.find(isResultFile);
  if (ofResult)
    throw new InputError(`${ofResult} is a part of the result in its folder.`, 'Choose another name.');
  const theirs = paths.filter((path) => hasContent(path) && !isOurs(path));
  if (theirs.length > 0 && !overwrite)
    throw new InputError(
      `Spicule would replace ${theirs.join(' and ')}, which it did not write.`,
      `Choose another name, or add ${setting('overwrite')}.`,
    );
}

import { statSync } from 'node:fs';
import { inputFiles } from '@spicule/io';
import { InputError, setting } from '@spicule/messages';

/** Tells files apart whatever links lead to them. Undefined if there is no such file. */
function identity(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** Refuses to write over any of the inputs, those inside an input folder included. */
export function protectInputs(paths: string[], outputs: string[]): void {
  const inputs = new Set(inputFiles(paths).flatMap((path) => identity(path) ?? []));
  const clash = outputs.find((path) => inputs.has(identity(path) ?? ''));
  if (clash)
    throw new InputError(`Writing ${clash} would overwrite an input.`, `Choose another ${setting('out')}.`);
}

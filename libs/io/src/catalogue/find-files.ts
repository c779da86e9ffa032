// The files that a survey's inputs stand for.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '@spicule/messages';
import { globSync } from 'tinyglobby';
import { reading } from '../files/file-error';
import { hasDataName } from '../files/gather';
import { expandHome, expandPattern } from '../files/patterns';
import { readText } from '../text/decode';

const LIST_NAME = /\.(txt|lst|list)$/i;

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** Rasters, archives and CSV tables at any depth, but no table that `isResult`. */
function filesInFolder(folder: string, isResult: (path: string) => boolean): string[] {
  const paths = globSync('**/*', { cwd: folder }).map((name) => join(folder, name));
  const all = new Set(paths);
  const isWanted = (path: string): boolean =>
    /\.csv$/i.test(path)
      ? !isResult(path)
      : hasDataName(path) && !(path.endsWith('.fz') && all.has(path.slice(0, -3)));
  return paths.filter(isWanted).sort();
}

/** The paths in a list, one a line. Undefined for any other file, such as a table of spectra that is named .txt. */
function listedIn(path: string): string[] | undefined {
  if (!LIST_NAME.test(path) || !existsSync(path)) return undefined;
  const lines = readText(path)
    .split(/\r\n?|\n/)
    .map((line) => expandHome(line.trim().replace(/^"(.*)"$/, '$1')))
    .filter((line) => line !== '' && !line.startsWith('#'));
  // A list that `ls` wrote has paths from the working folder.
  const locate = (line: string): string =>
    !existsSync(resolve(dirname(path), line)) && existsSync(line) ? line : resolve(dirname(path), line);
  const isPath = (line: string): boolean =>
    /\*|\.csv$/i.test(line) || hasDataName(line) || existsSync(locate(line));
  return lines.slice(0, 10).some(isPath) ? lines.map(locate) : undefined;
}

/** What is missing from a list is kept, to fail alone when it is read. */
function expandListed(path: string): string[] {
  try {
    return expandPattern(path);
  } catch {
    return [path];
  }
}

/**
 * Absolute paths, each file once, for files, folders, patterns and lists.
 * @param isResult tells a table of results, which is no input unless it is named
 */
export function findFiles(inputs: string[], isResult: (path: string) => boolean): string[] {
  const named = inputs.map(expandHome).flatMap(expandPattern);
  for (const path of named) reading(path, () => statSync(path));
  const files = named
    .flatMap((path) => (isFolder(path) ? undefined : listedIn(path)?.flatMap(expandListed)) ?? path)
    .flatMap((path) => (isFolder(path) ? filesInFolder(path, isResult) : path))
    .map((path) => resolve(path));
  if (files.length === 0) {
    throw new InputError(
      `There is no Level 2 file, archive or CSV table in ${inputs.join(', ')}.`,
      'Name the folders or files of the observations, or a .txt file that lists them.',
    );
  }
  const byTarget = new Map<string, string>();
  for (const path of files) {
    const target = existsSync(path) ? realpathSync(path) : path;
    if (!byTarget.has(target)) byTarget.set(target, path);
  }
  return [...byTarget.values()];
}

// People share the pages, so those name files, but not the folders of the machine that they lay on.
import { posix, win32 } from 'node:path';
import { withFlags } from '@spicule/messages';
import type { RunRecord } from '@spicule/runs';

/** The path tells its system, since a run may be drawn on another. A POSIX name may hold a backslash. */
export const fileName = (path: string): string => (path.startsWith('/') ? posix : win32).basename(path);

const FOLDERS = /(?<=^|[\s("'“])(?:[a-z]:)?(?:[\\/]+[^\s\\/]+)+[\\/](?=[^\s\\/])/gi;

/**
 * A message as a page shows it.
 * @param paths those that it is likely to name. Only theirs are known to be one path, if a folder's name has a space.
 */
export function sharedText(message: string, paths: string[] = []): string {
  const folders = paths
    .map((path) => path.slice(0, path.lastIndexOf(fileName(path))))
    .filter(({ length }) => length > 3);
  const longestFirst = [...new Set(folders)].sort((a, b) => b.length - a.length);
  return withFlags(
    longestFirst.reduce((text, folder) => text.replaceAll(folder, ''), message).replace(FOLDERS, ''),
  );
}

export const pathsOf = ({ inputs, illumination, surrogate }: RunRecord): string[] =>
  [...inputs, illumination, surrogate].filter((path) => typeof path === 'string');

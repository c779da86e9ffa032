// Finds what could be an input, and says what it holds.
import { closeSync, type Dirent, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { InputDescription } from '@spicule/io';
import { hasRecord, RUN_FILES } from '@spicule/runs';

/** The files of one observation. */
export interface Candidate {
  paths: string[];
  /** It would have to be unpacked at length to be described. */
  slow: boolean;
}

const RASTER_NAME = /\.(fits?|fts)(\.gz)?$|(iris|raster).*\.(tar|tar\.gz|tgz)$/i;
const TABLE_NAME = /\.(csv|tsv|txt|dat)$/i;
const FOLDER_DEPTH = 2;
const MOST_FOLDERS = 200;
const SLOW_BYTES = 30e6;
const HEAD_BYTES = 4096;

function mentionsHeights(path: string): boolean {
  const descriptor = openSync(path, 'r');
  try {
    const head = Buffer.alloc(HEAD_BYTES);
    readSync(descriptor, head);
    // UTF-16 has a zero beside each letter.
    return /height/i.test(head.toString('latin1').replaceAll('\0', ''));
  } finally {
    closeSync(descriptor);
  }
}

function isInput(path: string): boolean {
  try {
    if (RASTER_NAME.test(path)) return !path.includes('_SJI_') && statSync(path).isFile();
    return TABLE_NAME.test(path) && statSync(path).isFile() && mentionsHeights(path);
  } catch {
    return false;
  }
}

function visibleEntries(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).filter(
      ({ name }) => !name.startsWith('.') && name !== 'node_modules',
    );
  } catch {
    return [];
  }
}

/** In a folder and two levels below, apart from run folders. The newest come first. */
export function findInputs(root: string): Candidate[] {
  const observations = new Map<string, string[]>();
  const folders = [{ folder: root, depth: 0 }];
  for (const { folder, depth } of folders) {
    const entries = visibleEntries(folder);
    if (depth > 0 && hasRecord(folder, RUN_FILES.record)) continue;
    for (const entry of entries) {
      const path = join(folder, entry.name).replace(/^-/, './-');
      if (entry.isDirectory()) {
        if (depth < FOLDER_DEPTH && folders.length < MOST_FOLDERS)
          folders.push({ folder: path, depth: depth + 1 });
      } else if (isInput(path)) {
        const observation = path.replace(/(_raster_t\d+)_r\d+/, '$1');
        observations.set(observation, [...(observations.get(observation) ?? []), path]);
      }
    }
  }
  return [...observations.values()]
    .map((paths) => ({ paths: paths.sort(), status: statSync(paths[0]) }))
    .sort((a, b) => b.status.mtimeMs - a.status.mtimeMs)
    .map(({ paths, status }) => ({ paths, slow: /gz$/i.test(paths[0]) && status.size > SLOW_BYTES }));
}

/** @param files how many the observation has, if only the first was described */
export function formatDescription(input: InputDescription, files = 1): string {
  if (input.kind === 'table') {
    const { heightsMm, profiles } = input;
    const heights =
      heightsMm.length > 8 ? `${heightsMm.length} heights up to ${heightsMm.at(-1)}` : heightsMm.join(', ');
    return `a table, up to ${Math.max(...profiles)} profiles at ${heights} Mm`;
  }
  const { date, target, exposures, exposureS, reachArcsec } = input;
  return [
    `${date.slice(0, 16).replace('T', ' ')} UT`,
    target,
    `${files > 1 ? `${files} files of ` : ''}${exposures} exposures of ${Number(exposureS.toPrecision(2))} s`,
    reachArcsec[1] > 0
      ? `heights ${Math.max(0, reachArcsec[0]).toFixed(0)}″ to ${reachArcsec[1].toFixed(0)}″`
      : 'nothing above the limb',
  ].join(', ');
}

// Files to observations.
import type { LimbPlace } from '@spicule/instrument';
import { createHash } from 'node:crypto';
import { extent, groupBy } from '@spicule/numerics';
import type { FileContent, RasterSpan } from './describe-file';

export interface FoundObservation {
  /** The same wherever its files are, and however they are named or packed. */
  identity: string;
  files: string[];
  /** When the first and the last exposure began. Tables have neither this nor a place. */
  timesMs?: [number, number];
  place?: LimbPlace;
  /** Why it cannot be fitted, if that is plain already. */
  failure?: string;
}

export interface Catalogue {
  /** In the order of their first files. */
  observations: FoundObservation[];
  skipped: { file: string; reason: string }[];
}

type RasterFile = Extract<FileContent, { kind: 'rasters' }> & { path: string };

const hashOf = (parts: string[]): string => createHash('sha256').update(parts.join('\n')).digest('hex');

/** One instrument cannot take two different exposures at once. */
const clash = (a: RasterSpan, b: RasterSpan): boolean =>
  a.fromMs <= b.toMs && b.fromMs <= a.toMs && a.sha256 !== b.sha256;

/** Files with the same start and OBSID are one observation, unless they cannot be, as simulated rasters often are. */
function separateClashes(files: RasterFile[]): RasterFile[][] {
  const groups: RasterFile[][] = [];
  for (const file of files) {
    const fits = (other: RasterFile): boolean =>
      !other.spans.some((a) => file.spans.some((b) => clash(a, b)));
    const group = groups.find((members) => members.every(fits));
    if (group) group.push(file);
    else groups.push([file]);
  }
  return groups;
}

function rasterObservation(files: RasterFile[]): FoundObservation {
  const spans = files.flatMap((file) => file.spans);
  const marks = [...new Set(spans.map(({ fromMs, toMs, sha256 }) => `${fromMs} ${toMs} ${sha256}`))].sort();
  const topArcsec = extent(files.map((file) => file.topArcsec))[1];
  const failure = `${files[0].path} does not cross the limb: the slit is on the disc, at least ${(-topArcsec).toFixed(0)}″ inside it.`;
  return {
    identity: hashOf([files[0].observation, ...marks]),
    files: files.map(({ path }) => path),
    timesMs: extent(spans.flatMap(({ fromMs, toMs }) => [fromMs, toMs])),
    ...(topArcsec < 0 ? { failure } : { place: files[files.length >> 1].place }),
  };
}

/** @param contents by path; a text says why the file could not be read */
export function groupFiles(contents: Map<string, FileContent | string>): Catalogue {
  const observations: FoundObservation[] = [];
  const skipped: Catalogue['skipped'] = [];
  const rasters: RasterFile[] = [];
  const tables = new Map<string, string>();
  for (const [path, content] of [...contents].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (typeof content === 'string')
      observations.push({ identity: hashOf([path]), files: [path], failure: content });
    else if (content.kind === 'other') skipped.push({ file: path, reason: `it is ${content.what}` });
    else if (content.kind === 'rasters') rasters.push({ ...content, path });
    else if (tables.has(content.sha256))
      skipped.push({ file: path, reason: `it is a copy of ${tables.get(content.sha256)}` });
    else {
      tables.set(content.sha256, path);
      observations.push({ identity: content.sha256, files: [path] });
    }
  }
  const groups = [...groupBy(rasters, ({ observation }) => observation).values()].flatMap(separateClashes);
  observations.push(...groups.map(rasterObservation));
  return { observations: observations.sort((a, b) => (a.files[0] < b.files[0] ? -1 : 1)), skipped };
}

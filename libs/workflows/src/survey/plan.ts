// Decides which runs a survey consists of, what each is called, and which of them are done already.
import { basename, dirname } from 'node:path';
import type { FoundObservation } from '@spicule/io';
import { listed } from '@spicule/messages';
import { groupBy, range, roundTo } from '@spicule/numerics';
import { RESULT_FILES, type SurveyEntry, type SurveyRow } from '@spicule/runs';

const MINUTE_MS = 60_000;
/** In characters, of up to four bytes each, so that a folder's name stays within 255 bytes. */
const LONGEST_NAME = 56;

type Part = Pick<SurveyEntry, 'identity' | 'files' | 'minutes' | 'date' | 'place'> & { failure?: string };
export type PlannedRun = Part & {
  name: string;
  done: boolean;
  /** The result that is in its folder, which stays unless a new one comes. */
  result?: SurveyRow;
  /** Why that result stays, although it is not of these files. */
  kept?: string;
};

export interface SurveyPlan {
  runs: PlannedRun[];
  /** Rows without a result, whose files are now in other rows. */
  outdated: string[];
}

export interface Slicing {
  /** The length of each part of an observation, in minutes. */
  split?: number;
  minutes?: string;
}

const startOf = (minutes = '0'): number => Number.parseFloat(minutes);

/** The last part takes the remainder, so it is between a half and one and a half times as long as the others. */
function partsOf({ timesMs, ...observation }: FoundObservation, { split, minutes }: Slicing): Part[] {
  if (!timesMs) return [observation];
  const part = (span?: string): Part => ({
    ...observation,
    identity: span ? `${observation.identity} ${span}` : observation.identity,
    minutes: span,
    date: new Date(timesMs[0] + MINUTE_MS * startOf(span)).toISOString(),
  });
  const length = (timesMs[1] - timesMs[0]) / MINUTE_MS;
  const count = split && !observation.failure ? Math.round(length / split) : 1;
  if (!split || count <= 1) return [part(minutes)];
  const edge = (k: number): number => roundTo(k * split, 6);
  return range(count).map((k) => part(`${edge(k)}:${k < count - 1 ? edge(k + 1) : Math.floor(length) + 1}`));
}

/** Fit for a folder on any system, and never a formula to a spreadsheet or an option to a command. */
function safeName(text: string): string {
  const characters = [...text.replace(/[\p{Cc}\\/<>:;"|?*]/gu, '_').replace(/^[=+\-@.\s]|[.\s]$/g, '_')];
  return (
    characters
      .slice(0, LONGEST_NAME)
      .join('')
      .replace(/[.\s]$/, '_') || '_'
  );
}

/** The first file's name, without its extensions and IRIS's counters. If that is taken, its folder's name goes first. */
function freshName({ files: [file], minutes }: Part, taken: Set<string>): string {
  const stem = basename(file)
    .replace(/(\.(fits?|fts|tar|tgz|gz|fz|csv|tsv|txt|dat))+$/i, '')
    .replace(/(_raster)?(_t\d+)?_r\d+$|_raster$/, '');
  const suffix = minutes === undefined ? '' : `_${String(startOf(minutes)).padStart(4, '0')}min`;
  const names = [stem, `${basename(dirname(file))}_${stem}`].map((text) => safeName(text) + suffix);
  for (let k = 0; ; k++) {
    const name = names[k] ?? `${names[0]}-${k}`;
    if (taken.has(name.toLowerCase())) continue;
    taken.add(name.toLowerCase());
    return name;
  }
}

/** @param earlier the survey's rows so far, and the names of all that is in its folder */
export function planSurvey(
  observations: FoundObservation[],
  slicing: Slicing,
  earlier: { rows: SurveyRow[]; names: string[] },
): SurveyPlan {
  const parts = observations.flatMap((observation) => partsOf(observation, slicing));
  const byIdentity = new Map(earlier.rows.map((row) => [row.identity, row]));
  const identities = new Set(parts.map(({ identity }) => identity));
  const unmatched = new Set(earlier.rows.filter(({ identity }) => !identities.has(identity)));
  const uses = groupBy(
    [...unmatched].flatMap((row) => row.files.map((file) => ({ file, row }))),
    ({ file }) => file,
  );
  const sharingFiles = ({ files }: Part): SurveyRow[] =>
    files.flatMap((file) => uses.get(file) ?? []).flatMap(({ row }) => (unmatched.has(row) ? row : []));
  /** An observation whose files have changed or grown takes its old place, but a failure displaces no result. */
  const predecessor = (part: Part): SurveyRow | undefined => {
    const rows = sharingFiles(part).filter((row) => startOf(row.minutes) === startOf(part.minutes));
    const row =
      (part.failure ? undefined : rows.find(({ status }) => status === 'done')) ??
      rows.find(({ status }) => status !== 'done');
    if (row) unmatched.delete(row);
    return row;
  };
  const reserved = [...RESULT_FILES.survey.data, ...RESULT_FILES.survey.report].map(
    (path) => path.split('/')[0],
  );
  const taken = new Set([...earlier.names, ...reserved].map((name) => name.toLowerCase()));
  const runs = parts.map((part): PlannedRun => {
    const row = byIdentity.get(part.identity) ?? predecessor(part);
    if (row?.status !== 'done') return { ...part, name: row?.name ?? freshName(part, taken), done: false };
    const run = { ...part, name: row.name, result: row, done: row.identity === part.identity };
    const absent = row.files.filter((file) => !part.files.includes(file));
    if (run.done || absent.length === 0) return run;
    return { ...run, done: true, kept: `it is also of ${listed(absent)}, which this call lacks.` };
  });
  const outdated = parts.flatMap(sharingFiles).filter(({ status }) => status !== 'done');
  return { runs, outdated: [...new Set(outdated.map(({ name }) => name))] };
}

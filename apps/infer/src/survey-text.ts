// A survey as text.
import { basename, join } from 'node:path';
import { counted } from '@spicule/messages';
import { SURVEY_FILES } from '@spicule/runs';
import { printable } from '@spicule/terminal';
import type { Rehearsal, Surveyed } from '@spicule/workflows';
import { alignColumns } from './layout';

export function formatRehearsal({ runs, skipped, expectation }: Rehearsal): string {
  const rows = runs.map(({ name, date, place, files, done, failure }) => [
    name,
    date?.slice(0, 16) ?? '',
    place?.latitudeDeg.toFixed(1) ?? '',
    String(files.length),
    done ? 'done already' : failure ? `would fail: ${failure.split('\n')[0]}` : `fit ${basename(files[0])}`,
  ]);
  const waiting = runs.filter(({ done, failure }) => !done && !failure).length;
  const done = runs.filter((run) => run.done).length;
  const lines = [
    alignColumns([['name', 'date', 'latitude', 'files', 'action'], ...rows]),
    ...skipped.map(({ file, reason }) => `Would skip ${file}: ${reason}.`),
    `Of ${counted(runs.length, 'observation')}, ${waiting} would be fitted, ${done} done already, and ${runs.length - waiting - done} would fail.`,
    ...(expectation ? [expectation] : []),
  ];
  return printable(`${lines.join('\n')}\n`);
}

export function formatSurvey({ rows }: Surveyed, out: string): string {
  const failed = rows.filter(({ status }) => status === 'failed');
  const warned = rows.filter(({ warnings }) => warnings.length > 0).length;
  const lines = [
    ...failed.map(({ name, cause = '' }) => `${name} failed: ${cause.split('\n')[0]}`),
    `${counted(rows.length - failed.length, 'observation')} fitted, ${warned} with warnings, and ${failed.length} failed.`,
    `The table is ${join(out, SURVEY_FILES.table)}. Open ${join(out, SURVEY_FILES.page)} in a browser for the figures.`,
  ];
  return printable(`${lines.join('\n')}\n`);
}

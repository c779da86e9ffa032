import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The rows of a table, by column. */
export function csvRows(text: string): Record<string, string>[] {
  const [header, ...rows] = text
    .trimEnd()
    .split('\n')
    .map((line) =>
      [...`${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/g)].map(
        ([, quoted, bare]) => bare ?? quoted.replaceAll('""', '"'),
      ),
    );
  return rows.map((row) => Object.fromEntries(header.map((name, j) => [name, row[j]])));
}

export const surveyTable = (folder: string) => csvRows(readFileSync(join(folder, 'survey.csv'), 'utf8'));

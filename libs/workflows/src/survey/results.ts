// A survey's table and page.
import { join } from 'node:path';
import { writeFileAtomic } from '@spicule/io';
import { formatSurveyCsv, formatSurveyNetcdf, SURVEY_FILES, type SurveyRow, tableRows } from '@spicule/runs';

export function writeTable(out: string, rows: Iterable<SurveyRow>): void {
  writeFileAtomic(join(out, SURVEY_FILES.table), formatSurveyCsv(tableRows([...rows])));
}

/** Gives the rows of the table. */
export async function writeResults(out: string, all: Iterable<SurveyRow>): Promise<SurveyRow[]> {
  const { formatSurveyPage } = await import('@spicule/report');
  const rows = tableRows([...all]);
  const path = (file: keyof typeof SURVEY_FILES): string => join(out, SURVEY_FILES[file]);
  writeTable(out, rows);
  writeFileAtomic(path('netcdf'), await formatSurveyNetcdf(rows));
  writeFileAtomic(path('page'), await formatSurveyPage(rows));
  return rows;
}

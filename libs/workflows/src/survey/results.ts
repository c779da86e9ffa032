// A survey's table and page.
import {
  formatSurveyCsv,
  formatSurveyNetcdf,
  SURVEY_FILES,
  type SurveyRow,
  tableRows,
  writeFiles,
} from '@spicule/runs';
import type { Monitor } from '../monitor';

/** @param onFailure hears why it could not be written. The rows are safe in their own folders. */
export function writeTable(
  out: string,
  rows: Iterable<SurveyRow>,
  onFailure: (message: string) => void,
): void {
  try {
    writeFiles(out, { [SURVEY_FILES.table]: formatSurveyCsv(tableRows([...rows])) });
  } catch (error) {
    onFailure(`The table is out of date until the survey writes it again. ${(error as Error).message}`);
  }
}

/** Gives the rows of the table. */
export async function writeResults(
  out: string,
  all: Iterable<SurveyRow>,
  monitor: Monitor,
): Promise<SurveyRow[]> {
  const { formatSurveyPage } = await import('@spicule/report');
  const rows = tableRows([...all]);
  writeTable(out, rows, monitor.fault);
  writeFiles(out, {
    [SURVEY_FILES.netcdf]: await formatSurveyNetcdf(rows),
    [SURVEY_FILES.page]: await formatSurveyPage(rows),
  });
  return rows;
}

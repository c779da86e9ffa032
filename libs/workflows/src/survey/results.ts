// A survey's table and page.
import {
  contrastOf,
  formatSurveyCsv,
  formatSurveyNetcdf,
  SURVEY_FILES,
  type SurveyRow,
  tableRows,
  writeFiles,
} from '@spicule/runs';
import { keepReport } from '../keep-report';
import type { Monitor } from '../monitor';

/** Each is read whole, and a longer table of ratios would not be. */
const MOST_CONTRASTED = 40;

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
  const { surveyReport } = await import('@spicule/report');
  const rows = tableRows([...all]);
  writeTable(out, rows, monitor.fault);
  writeFiles(out, { [SURVEY_FILES.netcdf]: await formatSurveyNetcdf(rows) });
  const runs = rows
    .flatMap(({ name, status }) => (status === 'done' ? { name, folder: name } : []))
    .slice(0, MOST_CONTRASTED);
  const contrasted =
    runs.length > 1 ? contrastOf({ formatVersion: 1, calibration: 'auto', runs }, out) : undefined;
  keepReport(out, 'survey', await surveyReport(rows, contrasted), monitor);
  return rows;
}

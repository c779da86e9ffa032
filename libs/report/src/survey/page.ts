// A survey's report.html.
import { counted } from '@spicule/messages';
import { abridgedJson } from '@spicule/model';
import { type Contrasted, type Files, REPORT_FILES, SURVEY_FILES, type SurveyRow } from '@spicule/runs';
import { gridTable } from '../contrast/tables';
import { drawAll, figureFiles } from '../drawing/draw';
import { layOut, showFigures } from '../page/layout';
import { type Markup, markup } from '../page/markup';
import { sharedText } from '../shared-text';
import { surveyFigures } from './figures';
import { formatSurveyLatex } from './latex';

function overview(rows: SurveyRow[]): Markup {
  const done = rows.filter(({ status }) => status === 'done');
  const [failed, warned] = [
    rows.length - done.length,
    done.filter(({ warnings }) => warnings.length > 0).length,
  ];
  const tone = done.length === 0 ? 'failed' : failed + warned > 0 ? 'caution' : '';
  const advice =
    warned > 0
      ? `Warnings were raised by ${counted(warned, 'run')}: read their reports before you use them. `
      : '';
  return markup`<div id="verdict" class="${tone}"><h2>${counted(done.length, 'observation')} fitted, ${failed} failed</h2>
<p>${advice}Every interval assumes the model that was fitted. The numbers are in <a href="${SURVEY_FILES.table}">${SURVEY_FILES.table}</a> and <a href="${SURVEY_FILES.netcdf}">${SURVEY_FILES.netcdf}</a>, and for LaTeX in <a href="${REPORT_FILES.table}">${REPORT_FILES.table}</a>.</p></div>`;
}

function rowMarkup(
  { name, status, date, place, warnings, cause, files, hasReport }: SurveyRow,
  i: number,
): Markup {
  const link = hasReport
    ? markup`<a href="./${encodeURIComponent(name)}/${REPORT_FILES.page}">${name}</a>`
    : name;
  const remark =
    status === 'failed'
      ? `Failed. ${cause}`
      : [warnings.join(', ') || 'No warnings', ...(cause ? [cause] : [])].join('. ');
  const tone = status === 'failed' ? 'failure' : warnings.length > 0 ? 'warned' : '';
  return markup`<tr><td>${i + 1}</td><th scope="row">${link}</th><td>${date?.slice(0, 16).replace('T', ' ') ?? ''}</td><td>${place?.latitudeDeg.toFixed(1) ?? ''}</td><td class="remark ${tone}">${sharedText(remark, files)}</td></tr>\n`;
}

function settingsList(settings: SurveyRow['settings']): Markup {
  const text = (value: unknown): string => (typeof value === 'string' ? value : String(abridgedJson(value)));
  return markup`<dl>${Object.entries(settings).map(([name, value]) => markup`<dt>${name}</dt><dd>${text(value)}</dd>`)}</dl>`;
}

function differences({ reference, others }: Contrasted, fitted: number): Markup {
  const shared = others.filter(({ contrast }) => contrast.calibration === 'shared').length;
  const part = others.length + 1 < fitted ? `Only the first ${others.length + 1} are shown. ` : '';
  return markup`<p>${part}Of these, ${shared} share the error of their calibration with ${reference.name}. <code>spicule contrast</code> sets any of the runs side by side, in full.</p>
${gridTable({ reference, others })}`;
}

/**
 * The LaTeX table, the figures and the page.
 * @param rows as `tableRows` gives them
 */
export async function surveyReport(rows: SurveyRow[], contrasted?: Contrasted): Promise<Files> {
  const figures = await drawAll(surveyFigures(rows));
  const done = rows.filter(({ status }) => status === 'done');
  const observations = markup`<div class="scroll"><table class="survey">
<thead><tr><th>No.</th><th>Name</th><th>Date (UTC)</th><th>Latitude (°)</th><th>Remarks</th></tr></thead>
<tbody>${rows.map(rowMarkup)}</tbody></table></div>`;
  const trends = showFigures(
    figures,
    figures.map(({ name }) => name),
  );
  const page = layOut({
    source: 'survey',
    heading: 'A survey of spicules',
    subheading: '',
    opening: overview(rows),
    sections: [
      ...(contrasted
        ? [{ id: 'differences', title: 'Differences', body: differences(contrasted, done.length) }]
        : []),
      ...(trends.length > 0 ? [{ id: 'trends', title: 'Trends', body: trends }] : []),
      { id: 'observations', title: 'Observations', body: observations },
      { id: 'settings', title: 'Settings', body: settingsList(rows[0]?.settings ?? {}) },
    ],
  });
  return {
    [REPORT_FILES.table]: formatSurveyLatex(done),
    ...figureFiles(figures),
    [SURVEY_FILES.page]: page,
  };
}

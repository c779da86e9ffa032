// A survey's report.html.
import { counted } from '@spicule/messages';
import { abridgedJson } from '@spicule/model';
import { REPORT_FILES, SURVEY_FILES, type SurveyRow } from '@spicule/runs';
import { plot } from '../drawing/plot';
import { keyOf } from '../drawing/sheet';
import { formatDocument, inlineSvg } from '../page/document';
import { type Markup, markup } from '../page/markup';
import { sharedText } from '../shared-text';
import { type QuantityFigure, surveyFigures } from './figures';

async function figureMarkup({ name, title, panels }: QuantityFigure): Promise<Markup> {
  const drawings = [];
  for (const panel of panels)
    drawings.push(inlineSvg(await plot(panel), `${title} against ${panel.x.title}`));
  return markup`<figure id="quantity-${name}"><figcaption><h3>${title} <code>${name}</code></h3></figcaption>
<div class="key">${keyOf({ panels }).map((entry) => inlineSvg(entry))}</div><div class="trends">${drawings}</div></figure>\n`;
}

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
<p>${advice}Every interval assumes the model that was fitted. The numbers are in <a href="${SURVEY_FILES.table}">${SURVEY_FILES.table}</a> and <a href="${SURVEY_FILES.netcdf}">${SURVEY_FILES.netcdf}</a>.</p></div>`;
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

/** @param rows as `tableRows` gives them */
export async function formatSurveyPage(rows: SurveyRow[]): Promise<string> {
  const figures = surveyFigures(rows);
  const drawn = [];
  for (const figure of figures) drawn.push(await figureMarkup(figure));
  const trends = markup`<section id="trends"><h2>Trends</h2>
<p>Each point is the median of one observation's posterior, and its bar is the 90% interval.</p>
<nav class="quiet">${figures.map(({ name }) => markup`<a href="#quantity-${name}">${name}</a>`)}</nav>
${drawn}</section>`;
  return formatDocument(
    'Spicule: survey',
    markup`<header><h1>A survey of spicules</h1></header>
<main>${overview(rows)}
<nav>${drawn.length > 0 ? markup`<a href="#trends">Trends</a>` : ''}<a href="#observations">Observations</a><a href="#settings">Settings</a></nav>
${drawn.length > 0 ? trends : ''}
<section id="observations"><h2>Observations</h2><div class="scroll"><table class="survey">
<thead><tr><th>No.</th><th>Name</th><th>Date (UTC)</th><th>Latitude (°)</th><th>Remarks</th></tr></thead>
<tbody>${rows.map(rowMarkup)}</tbody></table></div></section>
<section id="settings"><h2>Settings</h2>${settingsList(rows[0]?.settings ?? {})}</section></main>`,
  );
}

// A report: a verdict, and then sections of tables and figures.
import { figureFile, type FigureName, figureNumbersFile } from '@spicule/runs';
import { columnCount, type DrawnFigure, keyOf, tilePanels } from '../drawing/sheet';
import { formatDocument, inlineSvg } from './document';
import { type Content, type Markup, markup } from './markup';

function figureMarkup(figure: DrawnFigure): Markup {
  const { name, title, caption, drawings, panels } = figure;
  const body = figure.rows
    ? markup`<p class="hint quiet">Scroll sideways for the rest.</p><div class="scroll">${inlineSvg(tilePanels(figure), title)}</div>`
    : markup`<div class="panels columns-${columnCount(drawings.length)}">${drawings.map((drawing, i) => inlineSvg(drawing, panels[i].title ?? title))}</div>`;
  return markup`<figure id="${name}"><figcaption><h3>${title}</h3><p>${caption} <a href="${figureFile(name)}">SVG</a> <a href="${figureNumbersFile(name)}">CSV</a></p></figcaption>
<div class="key">${keyOf(figure).map((entry) => inlineSvg(entry))}</div>${body}</figure>\n`;
}

/** Those of these figures that were drawn, in this order. */
export function showFigures(figures: DrawnFigure[], names: FigureName[]): Markup[] {
  return names.flatMap((name) => figures.filter((figure) => figure.name === name).map(figureMarkup));
}

export interface Page {
  /** For the browser's tab. */
  source: string;
  heading: string;
  subheading: string;
  /** Comes before the links to the sections. */
  opening: Content;
  sections: { id: string; title: string; body: Content }[];
}

export function layOut({ source, heading, subheading, opening, sections }: Page): string {
  return formatDocument(
    `Spicule: ${source}`,
    markup`<header><h1>${heading}</h1><p class="quiet">${subheading}</p></header>
<main>${opening}
<nav>${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
${sections.map(({ id, title, body }) => markup`<section id="${id}"><h2>${title}</h2>\n${body}</section>\n`)}</main>`,
  );
}

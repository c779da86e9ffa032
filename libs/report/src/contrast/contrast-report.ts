import { CONTRAST_FILES, type Contrasted, type Files, formatContrastCsv, REPORT_FILES } from '@spicule/runs';
import { drawAll, figureFiles } from '../drawing/draw';
import { layOut, showFigures } from '../page/layout';
import { markup } from '../page/markup';
import { sharedText } from '../shared-text';
import { contrastFigures } from './figures';
import { contrastFindings } from './findings';
import { formatContrastLatex } from './latex';
import { gridTable, pairTable, runsTable } from './tables';

/** The table of ratios, the LaTeX table, the figures and the page. */
export async function contrastReport(contrasted: Contrasted): Promise<Files> {
  const { reference, others } = contrasted;
  const figures = await drawAll(contrastFigures(contrasted));
  const { level, headline, paragraphs } = contrastFindings(contrasted);
  const [names, areTests] = [
    [reference, ...others].map(({ name }) => name).join(', '),
    Boolean(others[0].test),
  ];
  const links = markup`<p class="quiet">The numbers are in <a href="${CONTRAST_FILES.table}">${CONTRAST_FILES.table}</a>. For LaTeX: <a href="${REPORT_FILES.table}">${REPORT_FILES.table}</a>.</p>`;
  const page = layOut({
    source: names,
    heading: areTests ? 'How the result depends on its choices' : 'How the spicules differ',
    subheading: areTests ? `Tests of ${reference.name}` : names,
    opening: markup`<section id="verdict" class="${level}"><h2>${headline}</h2>${paragraphs.map((text) => markup`<p>${sharedText(text)}</p>`)}</section>`,
    sections: [
      {
        id: 'results',
        title: 'Results',
        body: [areTests ? gridTable(contrasted) : others.map((other) => pairTable(reference, other)), links],
      },
      { id: 'figures', title: 'Figures', body: showFigures(figures, ['posteriors', 'intervals']) },
      { id: 'runs', title: 'Runs', body: runsTable([reference, ...others]) },
    ],
  });
  return {
    [CONTRAST_FILES.table]: formatContrastCsv(contrasted),
    [REPORT_FILES.table]: formatContrastLatex(contrasted),
    ...figureFiles(figures),
    [REPORT_FILES.page]: page,
  };
}

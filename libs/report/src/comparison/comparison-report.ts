import { type Files, REPORT_FILES, type StoredComparison } from '@spicule/runs';
import { observedSentence } from '../circumstances';
import type { DrawnFigure } from '../drawing/sheet';
import { layOut, showFigures } from '../page/layout';
import { markup } from '../page/markup';
import { warningList } from '../page/verdict';
import { sourceName } from '../results-table';
import { pathsOf, sharedText } from '../shared-text';
import { drawAll, figureFiles } from '../drawing/draw';
import { modelProfilesFigure, modelsFigure } from './figures';
import { formatComparisonLatex } from './latex';
import { partsTable, quantitiesTable, rankingTable } from './tables';
import { comparisonVerdict } from './verdict';

function formatPage(stored: StoredComparison, figures: DrawnFigure[]): string {
  const { summary, runs } = stored;
  const { level, headline, sentences } = comparisonVerdict(stored);
  const warned = summary.warnings.length > 0;
  const source = sourceName(runs[0].record.inputs);
  return layOut({
    source,
    heading: 'The spicule population, under several models',
    subheading: `Inferred from ${source}${observedSentence(runs[0].record.observation)}`,
    opening: [
      markup`<section id="verdict" class="${level}"><h2>${headline}</h2><p>${sharedText(sentences.join(' '), pathsOf(runs[0].record))} ${warned ? markup`<a href="#warnings">Read the warnings first.</a>` : ''}</p></section>`,
      quantitiesTable(stored, level !== 'failed'),
    ],
    sections: [
      {
        id: 'warnings',
        title: 'Warnings',
        body: warned ? warningList(summary.warnings) : markup`<p>None.</p>`,
      },
      { id: 'ranking', title: 'Ranking', body: rankingTable(stored) },
      { id: 'parts', title: 'Which parts matter', body: partsTable(stored) },
      { id: 'figures', title: 'Figures', body: showFigures(figures, ['models', 'model-profiles']) },
    ],
  });
}

/** The LaTeX table, the figures and the page. */
export async function comparisonReport(stored: StoredComparison): Promise<Files> {
  const figures = await drawAll([modelsFigure(stored), modelProfilesFigure(stored)]);
  return {
    [REPORT_FILES.table]: formatComparisonLatex(stored),
    ...figureFiles(figures),
    [REPORT_FILES.page]: formatPage(stored, figures),
  };
}

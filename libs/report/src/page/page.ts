// A run's report.html.
import { type Calibration, isUnsettled } from '@spicule/inference';
import { pixelsByLine } from '@spicule/model';
import { type FigureName, leadingRun, type Run } from '@spicule/runs';
import { observedSentence } from '../circumstances';
import type { DrawnFigure } from '../drawing/sheet';
import { sourceName } from '../results-table';
import { layOut, showFigures } from './layout';
import { markup, type Markup } from './markup';
import { publishedTable } from './published';
import { coverageTable, resultsTable, scoresTable, settingsList, solutionsTable } from './tables';
import { verdictSection } from './verdict';

export function formatPage(run: Run, figures: DrawnFigure[], calibration?: Calibration): string {
  const show = (...names: FigureName[]): Markup[] => showFigures(figures, names);
  const errorBars = calibration
    ? [coverageTable(calibration), ...show('calibration')]
    : markup`<p>Not tested yet. Run <code>spicule calibrate</code> on this folder to see how often intervals like these hold the truth.</p>`;
  const leading = leadingRun(run);
  const values = [resultsTable(run), solutionsTable(leading), publishedTable(run)];
  const results = isUnsettled(run.summary)
    ? markup`<p>There are none: the search did not settle. Its values, here and in the figures, may be wrong.</p>
<details><summary>The unfinished values</summary>${values}</details>`
    : values;
  const sections = [
    { id: 'results', title: 'Results', body: results },
    { id: 'posterior', title: 'Posterior', body: show('marginals', 'distributions', 'gas', 'corner') },
    {
      id: 'data',
      title: 'Observation',
      body: show('observation', 'instrument', 'scattered-light', 'eigenprofiles'),
    },
    { id: 'model', title: 'Best fit', body: show('forest', 'best-fit', 'm-shapes') },
    {
      id: 'checks',
      title: 'Checks',
      body: [scoresTable(leading), show('mean-profiles', 'features', 'time', 'change', 'convergence')],
    },
    { id: 'error-bars', title: 'Error bars', body: errorBars },
    { id: 'settings', title: 'Settings', body: settingsList(leading) },
  ];
  const lines = pixelsByLine(run.observation.wavelengthsA).map(({ line }) => line.name);
  const source = sourceName(run.record.inputs);
  const subheading = `Inferred in Mg II ${lines.join(' and ')} from ${source}, with the model “${leading.record.model.name}”${observedSentence(run.record.observation)}`;
  return layOut({
    source,
    heading: 'The spicule population',
    subheading,
    opening: verdictSection(run),
    sections,
  });
}

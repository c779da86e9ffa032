import { estimatesOf, type RankedModel } from '@spicule/inference';
import type { StoredComparison } from '@spicule/runs';
import {
  escapeLatex,
  formatCautions,
  formatCells,
  formatName,
  formatSubject,
  formatTable,
  formatUnit,
  labelOf,
} from '../latex';
import { formatEstimate } from '../latex-runs';
import { sourceName } from '../results-table';
import { comparisonRows, formatProbability } from './rows';

const formatKeptShares = (models: RankedModel[]): string =>
  models.some(({ weight, probability }) => weight > probability)
    ? ' A weight above the probability allows for physics that the spectra cannot rule out.'
    : '';

export function formatComparisonLatex(stored: StoredComparison): string {
  const { models } = stored.comparison;
  const columns = [estimatesOf(stored.summary), ...models.map(({ estimates }) => estimates)];
  const summaries = [stored.summary, ...stored.runs.map(({ summary }) => summary)];
  const rows = comparisonRows(stored).map((row) =>
    formatCells([
      formatName(row),
      formatUnit({ unit: row.unit, exponent: 0 }),
      ...columns.map((estimates, i) =>
        estimates[row.name] ? formatEstimate(estimates[row.name], summaries[i]?.quote?.[row.name]) : '',
      ),
    ]).concat('[3pt]'),
  );
  const logRatios = models.map(
    (model) =>
      `$${(model.log_evidence - models[0].log_evidence).toFixed(1)} \\pm ${model.log_evidence_sd.toFixed(1)}$`,
  );
  const shares = (kind: 'probability' | 'weight'): string[] =>
    models.map((model) => `$${formatProbability(model[kind])}$`);
  const { runs, summary } = stored;
  return formatTable({
    caption: String.raw`${formatSubject(runs[0])}:
medians and 90\% credible intervals. The combined column mixes the models with the weights of the last row.${formatKeptShares(models)}${formatCautions(summary)}`,
    label: labelOf(
      'comparison',
      runs.map(({ record }) => record),
    ),
    source: sourceName(runs[0].record.inputs),
    columns: `ll${'c'.repeat(models.length + 1)}`,
    blocks: [
      [formatCells(['Quantity', 'Unit', 'Combined', ...models.map(({ name }) => escapeLatex(name))])],
      rows,
      [
        formatCells(['$\\ln Z - \\ln Z_\\mathrm{best}$', '', '', ...logRatios]),
        formatCells(['Probability', '', '', ...shares('probability')]),
        formatCells(['Weight', '', '', ...shares('weight')]),
      ],
    ],
  });
}

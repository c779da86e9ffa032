import type { RankedModel } from '@spicule/inference';
import type { StoredComparison } from '@spicule/runs';
import { escapeLatex, formatCautions, formatName, formatUnit } from '../latex';
import { sourceName } from '../results-table';
import { comparisonRows, formatProbability, type Interval } from './rows';

const formatInterval = ({ median, ends }: Interval): string =>
  ends ? `$${median}$ [$${ends[0]}$, $${ends[1]}$]` : `$${median}$`;
const formatRow = (cells: string[]): string => `${cells.join(' & ')} \\\\`;

const formatKeptShares = (models: RankedModel[]): string =>
  models.some(({ weight, probability }) => weight > probability)
    ? ' A weight above the probability allows for physics that the spectra cannot rule out.'
    : '';

/** A table that needs no package. */
export function formatComparisonLatex(stored: StoredComparison): string {
  const { models } = stored.comparison;
  const rows = comparisonRows(stored).map(({ unit, intervals, ...row }) =>
    formatRow([formatName(row), formatUnit({ unit, exponent: 0 }), ...intervals.map(formatInterval)]),
  );
  const logRatios = models.map(
    (model) =>
      `$${(model.log_evidence - models[0].log_evidence).toFixed(1)} \\pm ${model.log_evidence_sd.toFixed(1)}$`,
  );
  const shares = (kind: 'probability' | 'weight'): string[] =>
    models.map((model) => `$${formatProbability(model[kind])}$`);
  return String.raw`\begin{table*}
\centering
\caption{The spicule population inferred from ${escapeLatex(sourceName(stored.runs[0].record.inputs))}:
medians and 90\% intervals. The combined column mixes the models with the weights of the last row.${formatKeptShares(models)}${formatCautions(stored.summary)}}
\label{tab:spicule-comparison}
\begin{tabular}{ll${'c'.repeat(models.length + 1)}}
\hline\hline
${formatRow(['Quantity', 'Unit', 'Combined', ...models.map(({ name }) => escapeLatex(name))])}
\hline
${rows.join('\n')}
\hline
${formatRow(['$\\ln Z - \\ln Z_\\mathrm{best}$', '', '', ...logRatios])}
${formatRow(['Probability', '', '', ...shares('probability')])}
${formatRow(['Weight', '', '', ...shares('weight')])}
\hline
\end{tabular}
\end{table*}
`;
}

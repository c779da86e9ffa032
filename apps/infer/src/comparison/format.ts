// A comparison as text.
import { comparisonRows, comparisonVerdict, formatProbability } from '@spicule/report';
import { printable } from '@spicule/terminal';
import type { Compared } from '@spicule/workflows';
import { alignColumns, wrapped } from '../layout';
import { formatWarnings, NO_RESULT } from '../tables';

export function formatComparison(result: Compared, folder: string): string {
  const runs = result.runs.map(({ model }) => ({ record: { model } }));
  const { headline, sentences } = comparisonVerdict({ ...result, runs });
  const ranking = result.comparison.models.map((model) => [
    model.name,
    `${model.log_evidence.toFixed(1)} ± ${model.log_evidence_sd.toFixed(1)}`,
    formatProbability(model.probability),
    formatProbability(model.weight),
    model.fits ? 'passes' : 'fails',
  ]);
  const rows = comparisonRows(result);
  const footnote = rows.some(({ spoiled }) => spoiled) ? '† Do not quote: see optically-thick below.\n' : '';
  const combined = rows.map(
    ({ name, unit, spoiled, intervals: [{ median, isFixed, ends = [isFixed ? 'fixed' : '', ''] }] }) => [
      name,
      median,
      ...ends,
      spoiled ? `${unit} †`.trim() : unit,
    ],
  );
  const isStalled = result.summary.warnings.some(({ code }) => code === 'stalled');
  return printable(
    [
      alignColumns([['model', 'ln evidence', 'probability', 'weight', 'test of fit'], ...ranking]),
      (isStalled
        ? NO_RESULT
        : alignColumns([['combined', 'median', '5%', '95%', 'unit'], ...combined]) + footnote) +
        formatWarnings(result.summary.warnings),
      `${wrapped([headline, ...sentences].join(' '))}\n`,
      `The results are in ${folder}\n`,
    ].join('\n'),
  );
}

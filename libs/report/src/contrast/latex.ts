import { estimatesOf } from '@spicule/inference';
import { HEADLINE_QUANTITIES, quantityOf } from '@spicule/model';
import type { Contrasted, NamedRun } from '@spicule/runs';
import { describeTime } from '../circumstances';
import { formatProbability, type Interval } from '../comparison/rows';
import {
  escapeLatex,
  formatCautions,
  formatCells,
  formatName,
  formatTable,
  formatUnit,
  labelOf,
} from '../latex';
import { formatEstimate, formatRunsTable } from '../latex-runs';
import { CALIBRATION_WORDS, isSpoiled, movedBy, shownContrast } from './findings';

const formatInterval = ({ median, ends }: Interval): string =>
  (ends ? `$${median}$ [$${ends[0]}$, $${ends[1]}$]` : `$${median}$`).replace(/e(-\d+)/g, '\\times10^{$1}');

const labelled = (kind: string, runs: NamedRun[]): { label: string; source: string } => ({
  label: labelOf(
    kind,
    runs.map(({ record }) => record),
  ),
  source: runs.map(({ name }) => name).join(', '),
});

function formatTests({ reference, others }: Contrasted): string {
  const runs = [
    { ...reference, stressed: [] },
    ...others.map((other) => ({ ...other, stressed: movedBy(reference, other) })),
  ].map(({ test, summary, stressed }) => ({
    cells: [escapeLatex(test?.words ?? 'Adopted fit')],
    estimates: estimatesOf(summary),
    quote: summary.quote,
    warnings: summary.warnings,
    stressed,
  }));
  const caption =
    'under other priors, and from parts of the spectra.\nBold marks a shift of more than one standard deviation of the adopted fit, or with fewer spectra, of more than two of either fit.';
  return formatRunsTable(
    { headings: ['Test'], runs, model: reference.record.model },
    { caption, ...labelled('sensitivity', [reference, ...others]) },
  );
}

export function formatContrastLatex(contrasted: Contrasted): string {
  const { reference, others } = contrasted;
  if (others[0].test) return formatTests(contrasted);
  const runs = [reference, ...others];
  const blocks = others.flatMap((other) => {
    const rows = HEADLINE_QUANTITIES.filter((name) => name in other.contrast.quantities).map((name) => {
      const [quantity, contrast] = [
        quantityOf(name, reference.record.model),
        other.contrast.quantities[name],
      ];
      const shown = shownContrast(contrast);
      return formatCells([
        formatName({ ...quantity, spoiled: isSpoiled(name, reference, other) }),
        formatUnit({ unit: quantity.unit ?? '', exponent: 0 }),
        ...[reference, other].map(({ summary }) =>
          formatEstimate(estimatesOf(summary)[name], summary.quote?.[name]),
        ),
        `${shown.isRatio ? '' : '$\\Delta$ '}${formatInterval(shown)}`,
        `$${formatProbability(contrast.probabilityGreater)}$`,
      ]);
    });
    return [
      [
        formatCells([
          'Quantity',
          'Unit',
          escapeLatex(reference.name),
          escapeLatex(other.name),
          'Ratio',
          '$P$',
        ]),
      ],
      rows,
    ];
  });
  const dated = runs.map(
    ({ name, record: { observation } }) =>
      escapeLatex(name) + (observation ? ` (${describeTime(observation)})` : ''),
  );
  const calibrations = others.map(
    ({ name, contrast }) =>
      `\n${others.length > 1 ? `For ${escapeLatex(name)}: ` : ''}${CALIBRATION_WORDS[contrast.calibration]}`,
  );
  return formatTable({
    caption: String.raw`in ${new Intl.ListFormat('en-GB').format(dated)}: medians and 90\% credible intervals.
The ratio is of the second to the first, or their difference where marked $\Delta$. $P$ is the probability that the second is the greater.${calibrations.join('')}${formatCautions({ warnings: runs.flatMap(({ summary }) => summary.warnings) })}`,
    ...labelled('contrast', runs),
    columns: 'llcccc',
    blocks,
  });
}

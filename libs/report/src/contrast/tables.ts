import { estimatesOf } from '@spicule/inference';
import { quantityOf } from '@spicule/model';
import type { Contrasted, NamedRun } from '@spicule/runs';
import { describePlace, describeTime } from '../circumstances';
import { formatProbability, type Interval, intervalOf } from '../comparison/rows';
import { markup, type Markup, symbolMarkup } from '../page/markup';
import { minus, rowHeading, table } from '../page/tables';
import { headlinesIn } from '../quantities';
import { differs, formatShift, isSpoiled, movedBy, quantitiesOf, shownContrast } from './findings';

type Other = Contrasted['others'][number];

function cell({ median, ends }: Interval, { sign = '', isMarked = false, after = '' } = {}): Markup {
  const interval = ends ? markup` <span>(${minus(ends[0])} to ${minus(ends[1])})</span>` : '';
  return markup`<td${isMarked ? markup` class="differs"` : ''}>${sign}${minus(median)}${after}${interval}</td>`;
}

const intervalIn = ({ summary }: NamedRun, name: string): Interval =>
  intervalOf(estimatesOf(summary)[name], summary.quote?.[name]);

function contrastCell(other: Other, name: string, after = ''): Markup {
  const contrast = other.contrast.quantities[name];
  const shown = shownContrast(contrast);
  return cell(shown, { sign: shown.isRatio ? '×\u00a0' : 'Δ\u00a0', isMarked: differs(contrast), after });
}

const KEY =
  '× marks a ratio and Δ a difference, each with its 90% interval. Those in bold have their sign with a probability of 99% or more.';

/** Every quantity of one run, against the reference. */
export function pairTable(reference: NamedRun, other: Other): Markup {
  const rows = quantitiesOf(other).map((name) => {
    const quantity = quantityOf(name, reference.record.model);
    const heading = rowHeading({
      ...quantity,
      name,
      unit: quantity.unit ?? '',
      exponent: 0,
      spoiled: isSpoiled(name, reference, other),
    });
    return markup`<tr>${heading}${[reference, other].map((run) => cell(intervalIn(run, name)))}${contrastCell(other, name)}<td>${formatProbability(other.contrast.quantities[name].probabilityGreater)}</td></tr>\n`;
  });
  return markup`<h3>${other.name} against ${reference.name}</h3><p class="quiet">${KEY}</p>
<div class="grid">${table(['Quantity', reference.name, other.name, 'Ratio or difference', 'Probability that it is greater'], rows)}</div>`;
}

/** The main results, with one run a row. */
export function gridTable({ reference, others }: Contrasted): Markup {
  const names = headlinesIn(
    [reference, ...others].map(({ summary }) => ({ estimates: estimatesOf(summary) })),
  );
  const headings = names.map((name) => {
    const { words, unit } = quantityOf(name, reference.record.model);
    return markup`${words}${unit ? markup` <span class="unit">(${symbolMarkup(unit)})</span>` : ''}`;
  });
  const row = (run: NamedRun, cellOf: (name: string, footnote: string) => Markup): Markup => {
    const cells = names.map((name) =>
      name in estimatesOf(run.summary)
        ? cellOf(name, isSpoiled(name, reference, run) ? '\u00a0†' : '')
        : markup`<td></td>`,
    );
    return markup`<tr><th scope="row">${run.test?.words ?? run.name}</th>${cells}</tr>\n`;
  };
  const rows = others.map((other) =>
    row(other, (name, footnote) => {
      if (!(name in other.contrast.quantities)) return markup`<td></td>`;
      if (!other.test) return contrastCell(other, name, footnote);
      const after = `\u00a0[${minus(formatShift(reference, other, name))}]${footnote}`;
      return cell(intervalIn(other, name), {
        isMarked: movedBy(reference, other).includes(name),
        after,
      });
    }),
  );
  const key = others[0].test
    ? "Medians and 90% intervals. In square brackets is the shift, in the run's standard deviations. Bold marks one above 1. Fewer spectra scatter by chance, so there it takes 2, of the test's own if they are larger."
    : `The first row has medians and 90% intervals, and the others are against it. ${KEY}`;
  const first = row(reference, (name, after) => cell(intervalIn(reference, name), { after }));
  return markup`<p class="quiet">${key} † marks what optically thick spicules would spoil.</p><div class="grid">${table(['', ...headings], [first, ...rows])}</div>`;
}

export function runsTable(runs: NamedRun[]): Markup {
  const rows = runs.map(({ name, record: { observation: seen, model }, summary }) => {
    const cells = [
      seen ? `${describeTime(seen)}, above ${describePlace(seen)}` : 'not stated',
      model.name,
      summary.warnings.map(({ code }) => code).join(', ') || 'none',
    ];
    return markup`<tr><th scope="row">${name}</th>${cells.map((text) => markup`<td class="remark">${text}</td>`)}</tr>\n`;
  });
  return table(['Run', 'Observed', 'Model', 'Warnings'], rows);
}

import type { Warning } from '@spicule/inference';
import type { Run } from '@spicule/runs';
import { formatPercent } from '../comparison/rows';
import { sharedText } from '../shared-text';
import { markup, type Markup } from './markup';

const HEADINGS: Record<Warning['code'], string> = {
  'model-mismatch': 'The model does not fit',
  stalled: 'The sampler stopped short',
  'rival-solution': 'Several solutions',
  'optically-thick': 'Optically thick spicules',
  'doubtful-spectra': 'Doubtful spectra',
  'correlated-profiles': 'Correlated profiles',
  unconstrained: 'Parameters that are not measured',
  'prior-edge': 'At the edge of the prior',
  'low-ess': 'Too few samples',
};

export function verdictOf(warnings: Warning[]): { level: 'passed' | 'caution' | 'failed'; headline: string } {
  const has = (code: Warning['code']): boolean => warnings.some((warning) => warning.code === code);
  if (has('model-mismatch') && has('stalled'))
    return {
      level: 'failed',
      headline: 'The run did not converge, and its best model does not fit. Do not quote these values.',
    };
  if (has('model-mismatch'))
    return {
      level: 'failed',
      headline:
        'The model does not fit these spectra, so the results may be off by more than their intervals.',
    };
  if (has('stalled'))
    return { level: 'failed', headline: 'The run did not converge. Do not quote these values.' };
  if (has('rival-solution'))
    return {
      level: 'failed',
      headline: 'More than one population fits. Quote each solution with its share.',
    };
  if (warnings.length > 0)
    return {
      level: 'caution',
      headline:
        'The model fits these spectra, but read the warnings before you quote the medians and 90% intervals.',
    };
  return {
    level: 'passed',
    headline:
      'The model fits these spectra, and the run gave no warnings. Quote the medians and 90% intervals.',
  };
}

export function warningList(warnings: Warning[]): Markup {
  const items = warnings.map(
    ({ code, message }) =>
      markup`<li><strong>${HEADINGS[code]}</strong> (<code>${code}</code>). ${sharedText(message)}</li>`,
  );
  return items.length > 0 ? markup`<ul>${items}</ul>` : markup``;
}

function modelsSentence({ summary: { models }, record }: Run): string {
  if (!models) return `The intervals assume the model “${record.model.name}”.`;
  const weights = models.map(({ name, weight }) => `“${name}” has ${formatPercent(weight)} of the weight`);
  return `One population seemed not to explain the spectra, so two were fitted as well: ${weights.join(', and ')}. The results are totals or means over all the spicules. The figures and checks are those of “${models[0].name}”.`;
}

export function verdictSection(run: Run): Markup {
  const { warnings } = run.summary;
  const { level, headline } = verdictOf(warnings);
  return markup`<section id="verdict" class="${level}"><h2>${headline}</h2>${warningList(warnings)}
<p>${modelsSentence(run)} <a href="#checks">See the checks of the fit.</a></p></section>`;
}

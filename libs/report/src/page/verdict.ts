import type { Warning } from '@spicule/inference';
import { extensionsOf, type Model } from '@spicule/model';
import type { Run } from '@spicule/runs';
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
      headline: 'The model does not fit these spectra. Its parameters are effective values at best.',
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

/** A search can settle where an added part stands in for something else, and miss the solution without it. */
function addedPartsCaution(model: Model): Markup {
  if (Object.keys(extensionsOf(model)).length === 0) return markup``;
  return markup`<p>This model adds parts to the paper’s spicules. One run cannot show that the data need them, even if an interval excludes zero, because they may stand in for other physics. <code>spicule compare</code> tests that.</p>`;
}

export function verdictSection({ summary, record }: Run): Markup {
  const { level, headline } = verdictOf(summary.warnings);
  return markup`<section id="verdict" class="${level}"><h2>${headline}</h2>${warningList(summary.warnings)}${addedPartsCaution(record.model)}
<p>The intervals assume this model, and even a good fit does not prove it. Physics that it lacks can shift the results by several error bars. Before you publish, try other models with <code>spicule compare</code>. <a href="#checks">See the checks of the fit.</a></p></section>`;
}

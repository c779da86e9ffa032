import type { Run, Warning } from '@spicule/runs';
import { type Markup, markup } from './markup';

const HEADINGS: Record<Warning['code'], string> = {
  'model-mismatch': 'The model does not fit',
  stalled: 'The sampler stopped short',
  'rival-solution': 'Several solutions',
  'optically-thick': 'Optically thick spicules',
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
    return { level: 'failed', headline: 'The run did not converge. Do not quote these intervals.' };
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
      markup`<li><strong>${HEADINGS[code]}</strong> (<code>${code}</code>). ${message}</li>`,
  );
  return items.length > 0 ? markup`<ul>${items}</ul>` : markup``;
}

export function verdictSection({ summary }: Run): Markup {
  const { level, headline } = verdictOf(summary.warnings);
  return markup`<section id="verdict" class="${level}"><h2>${headline}</h2>${warningList(summary.warnings)}
<p>The intervals assume this model, and even a good fit does not prove it. Physics that it lacks can shift the results by several error bars. Before you publish, try other models with <code>spicule compare</code>. <a href="#checks">See the checks of the fit.</a></p></section>`;
}

// A contrast as text.
import { join } from 'node:path';
import { withFlags } from '@spicule/messages';
import { HEADLINE_QUANTITIES, quantityOf } from '@spicule/model';
import { contrastFindings, formatProbability, formatShift, isSpoiled, shownContrast } from '@spicule/report';
import { CONTRAST_FILES, type Contrasted } from '@spicule/runs';
import { printable } from '@spicule/terminal';
import { alignColumns, wrapped } from './layout';

function formatPairs({ reference, others }: Contrasted): string[] {
  return others.map((other) => {
    const { quantities } = other.contrast;
    const rows = HEADLINE_QUANTITIES.filter((name) => name in quantities).map((name) => {
      const { median, ends = ['', ''], isRatio } = shownContrast(quantities[name]);
      const kind = isRatio ? 'ratio' : `difference ${quantityOf(name).unit ?? ''}`;
      return [
        name,
        median,
        ...ends,
        formatProbability(quantities[name].probabilityGreater),
        kind + (isSpoiled(name, reference, other) ? ' †' : ''),
      ];
    });
    return alignColumns([
      [`${other.name} against ${reference.name}`, 'median', '5%', '95%', 'P(greater)', ''],
      ...rows,
    ]);
  });
}

function formatShifts({ reference, others }: Contrasted): string {
  const rows = HEADLINE_QUANTITIES.filter((name) => name in others[0].contrast.quantities).map((name) => [
    name,
    ...others.map((other) =>
      name in other.contrast.quantities
        ? formatShift(reference, other, name) + (isSpoiled(name, reference, other) ? '†' : ' ')
        : '',
    ),
    '',
  ]);
  return alignColumns([['shift in sd', ...others.map(({ name }) => name), ''], ...rows]);
}

export function formatContrast(contrasted: Contrasted, out: string): string {
  const { headline, paragraphs } = contrastFindings(contrasted);
  const tables = contrasted.others[0].test ? [formatShifts(contrasted)] : formatPairs(contrasted);
  const texts = [headline, ...paragraphs].map((text) => `${wrapped(withFlags(text))}\n`);
  return printable(
    [...tables, texts.join(''), `Every quantity is in ${join(out, CONTRAST_FILES.table)}\n`].join('\n'),
  );
}

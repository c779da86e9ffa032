import { join } from 'node:path';
import { extensionsOf, type Model } from '@spicule/model';
import { RUN_FILES } from '@spicule/runs';
import { printable, shellCommand } from '@spicule/terminal';

/** What a run of one model ends with. Its stored spectra stand for the inputs and for how they were read. */
export function comparisonAdvice(
  folder: string,
  model: Model,
  { illumination, mgIndex }: { illumination?: string; mgIndex?: number } = {},
): string {
  const command = shellCommand([
    ...['spicule', 'compare', join(folder, RUN_FILES.observation)],
    ...(illumination === undefined ? [] : ['--illumination', illumination]),
    ...(mgIndex === undefined ? [] : ['--mg-index', String(mgIndex)]),
    ...(model.lighting === undefined ? [] : ['--lighting', model.lighting]),
    ...['--out', `${join(folder, '.')}-models`],
  ]);
  // A search can settle where an added part stands in for something else, and miss the solution without it.
  const caution =
    Object.keys(extensionsOf(model)).length > 0
      ? 'One run cannot show that the data need the added parts, which may stand in for other physics.\n'
      : '';
  return printable(
    `${caution}These intervals assume the model "${model.name}". To see whether they survive other physics:\n  ${command}\n`,
  );
}

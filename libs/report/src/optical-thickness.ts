// The results that cannot be trusted if single spicules are optically thick.
import type { Summary } from '@spicule/inference';
import { OPTICALLY_THICK, PAPER_MODEL, spoiledBy } from '@spicule/model';

export const THICK_CAUTION =
  'Single spicules may be optically thick, which the disc lighting does not allow for.';

export const isThick = ({ warnings }: Pick<Summary, 'warnings'>): boolean =>
  warnings.some(({ code }) => code === OPTICALLY_THICK.code);

export const isSpoiledByThickness = (
  summary: Pick<Summary, 'warnings'>,
  name: string,
  model = PAPER_MODEL,
): boolean => spoiledBy(summary.warnings, model).includes(name);

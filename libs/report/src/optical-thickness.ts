// The results that cannot be trusted if single spicules are optically thick.
import type { Summary } from '@spicule/inference';

const NEED_THIN_SPICULES =
  /^(opacity(_spread)?|(sigma|shape)_[lr]|mean_length|diameter|tau0|filling_factor)(_2)?$/;

export const THICK_CAUTION = 'Single spicules may be optically thick, which Spicule does not allow for.';

export const isThick = ({ warnings }: Pick<Summary, 'warnings'>): boolean =>
  warnings.some(({ code }) => code === 'optically-thick');

export const isSpoiledByThickness = (summary: Pick<Summary, 'warnings'>, name: string): boolean =>
  isThick(summary) && NEED_THIN_SPICULES.test(name);

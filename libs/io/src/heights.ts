import {
  type Height,
  heightInMm,
  type HeightRange,
  heightsInMm,
  rowsInMm,
  WHOLE_SLIT,
} from '@spicule/instrument';
import { InputError, quote } from '@spicule/messages';
import { LIMITS } from './limits';

const HIGHEST = 200;
const EXAMPLE =
  'Give heights like 4.6,6.6 in arcsec or 3.3Mm,4.73Mm, with decimal points, or a range like 4:13.';

function parseHeight(text: string): { value: number; unit?: Height['unit'] } {
  const match = /^(\d+(?:\.\d*)?|\.\d+)\s*(mm|arcsec|"|″)?$/i.exec(text);
  const value = Number(match?.[1]);
  if (!match || !(value > 0 && value <= HIGHEST)) {
    throw new InputError(`${quote(text)} is not a height above 0 and up to ${HIGHEST}.`, EXAMPLE);
  }
  if (!match[2]) return { value };
  return { value, unit: /mm/i.test(match[2]) ? 'Mm' : 'arcsec' };
}

/** Reads `4.6,6.6` (arcsec) or `3.3Mm,4.73Mm`. The result ascends. */
export function parseHeights(text: string): Height[] {
  if (text.includes(',') && text.includes(';')) {
    throw new InputError(
      `The heights ${quote(text)} are ambiguous: their commas may be decimal marks.`,
      EXAMPLE,
    );
  }
  const parsed = text.split(/[,;]/).map((item) => parseHeight(item.trim()));
  if (parsed.length > LIMITS.heights) {
    throw new InputError(`${parsed.length} heights are too many.`, `Give at most ${LIMITS.heights}.`);
  }
  if (parsed.some(({ unit }) => unit === 'Mm') && parsed.some(({ unit }) => !unit)) {
    throw new InputError(`In the heights ${quote(text)}, some are in Mm and some have no unit.`, EXAMPLE);
  }
  const heights = parsed.map(({ value, unit = 'arcsec' }) => ({ value, unit }));
  if (new Set(heightsInMm(heights)).size < heights.length) {
    throw new InputError(`The heights ${quote(text)} name one height twice.`, 'Give each height once.');
  }
  return heights.sort((a, b) => heightInMm(a) - heightInMm(b));
}

/** Reads a list, a range such as `3:13` or `3Mm:9Mm`, or `all`. */
export function parseHeightChoice(text: string): Height[] | HeightRange {
  if (text.trim().toLowerCase() === 'all') return WHOLE_SLIT;
  if (!text.includes(':')) return parseHeights(text);
  const ends = text.split(':');
  if (ends.length > 2 || /[,;]/.test(text))
    throw new InputError(`${quote(text)} is not one range of heights.`, EXAMPLE);
  const [from, to] = parseHeights(ends.join());
  return { from, to };
}

/** Where there is no slit yet, a range stands for unbinned pixels. */
export function heightsToSimulateMm(text: string): number[] {
  const choice = parseHeightChoice(text);
  if (Array.isArray(choice)) return heightsInMm(choice);
  const { from, to } = choice;
  const rowsMm = to ? rowsInMm({ from, to }) : [];
  if (rowsMm.length > 0 && rowsMm.length <= LIMITS.heights) return rowsMm;
  throw new InputError(
    `The heights ${quote(text)} ${to ? `are more than ${LIMITS.heights} rows` : 'end where a line fades, which only an observation shows'}.`,
    'Give a range like 4:13.',
  );
}

import type { MinuteRange } from '@spicule/instrument';
import { InputError, quote } from '@spicule/messages';

function rangesIn(text: string): MinuteRange[] {
  return text.split(',').map((item) => {
    const [, from, to] = (/^\s*([\d.]+)\s*:\s*([\d.]+)\s*$/.exec(item) ?? []).map(Number);
    return [from, to];
  });
}

export function areMinutes(text: string): boolean {
  return rangesIn(text).every(([from, to]) => from < to);
}

/** Reads `30:60` or `0:20,30:60`. */
export function parseMinutes(text: string): MinuteRange[] {
  if (areMinutes(text)) return rangesIn(text);
  throw new InputError(
    `${quote(text)} is no range of minutes.`,
    'Give the first and the last minute, as in 0:30, or several ranges, as in 0:20,30:60.',
  );
}

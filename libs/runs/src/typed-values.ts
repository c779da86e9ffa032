// Settings as people type them, wherever they do: in flags, configurations, model files and scripts.
import { evaluate, iterator, type ObjectNode, parse } from '@humanwhocodes/momoa';
import { InputError, quote } from '@spicule/messages';
import { z } from 'zod';
import { parseJsonFile } from './json-file';
import { keepBackslashes } from './typed-paths';

const plain = (text: string): string => text.normalize('NFKC').trim();
export const asWord = (value: unknown): unknown =>
  typeof value === 'string' ? plain(value).toLowerCase().replace(/\.$/, '') : value;

/** One of the words, in any case. */
export function keyword<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  const meant = (value: unknown): unknown =>
    words.includes(value as Word) ? value : (words.find((word) => asWord(word) === asWord(value)) ?? value);
  return z.preprocess(meant, z.enum(words));
}

export function wholeNumber(least: number, most: number): z.ZodType<number> {
  const error = `expected a whole number from ${least} to ${most}`;
  return z.int(error).min(least, error).max(most, error);
}

export function numberIn(least: number, most: number, unit: string): z.ZodType<number> {
  const error = `expected a number from ${least} to ${most}, in ${unit}`;
  return z.number(error).min(least, error).max(most, error);
}

/** These hold names and paths, which stay text even if they look like numbers. So do the items of lists. */
const TEXTS = [
  '$schema',
  'config',
  'out',
  'from',
  'plot',
  'heights',
  'minutes',
  'illumination',
  'surrogate',
  'model',
  ...['name', 'words', 'symbol', 'latex', 'unit'],
];

/** With each quoted number as a number. */
export function withNumbers(value: unknown, key = ''): unknown {
  if (Array.isArray(value)) return value.map((item) => (typeof item === 'string' ? item : withNumbers(item)));
  if (typeof value === 'object' && value !== null)
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, withNumbers(item, name)]));
  const isNumber = typeof value === 'string' && /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain(value));
  return isNumber && !TEXTS.includes(key) ? Number(plain(value)) : value;
}

/** JSON.parse would keep the last of two equal keys, and say nothing. */
function checkKeys({ members }: ObjectNode, path: string): void {
  const lines = new Map<string, number>();
  for (const { name, loc } of members) {
    const key = String(evaluate(name));
    if (lines.has(key))
      throw new InputError(
        `${path} has the key ${quote(key)} twice, on lines ${lines.get(key)} and ${loc.start.line}.`,
        'Merge the two, or keep one.',
      );
    lines.set(key, loc.start.line);
  }
}

/** JSON as people type it: with comments, trailing commas or single quotes, or pasted with its Markdown fence. */
export function readTypedJson(path: string): unknown {
  const document = parseJsonFile(path, 'Correct the file at that place.', (text) =>
    parse(keepBackslashes(text.replace(/^```\w*[^\S\n]*$/gm, '')), { mode: 'json5' }),
  );
  for (const { node, phase } of iterator(document))
    if (phase === 'enter' && node.type === 'Object') checkKeys(node as ObjectNode, path);
  return withNumbers(evaluate(document));
}

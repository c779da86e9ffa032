// Priors as `--prior` takes them.
import { InputError, quote } from '@spicule/messages';
import type { PriorChoice, PriorChoices } from '@spicule/model';

const PLUS_MINUS = /\+\/?-|±/;

function parsePrior(text: string): [string, PriorChoice] {
  const [name, choice = '', ...rest] = text.split('=').map((part) => part.trim());
  const isNormal = PLUS_MINUS.test(choice);
  const values = choice
    .split(isNormal ? PLUS_MINUS : ':')
    .map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (rest.length > 0 || values.length > 2 || !values.every(Number.isFinite)) {
    throw new InputError(
      `The prior ${quote(text)} is not name=value, name=min:max or name=mean+-sd.`,
      'Write one at a time, like width=0.037, density=0.1:3 or mean_length=5.5+-0.4, with decimal points.',
    );
  }
  const [first, second] = values;
  if (values.length === 1) return [name, first];
  if (isNormal) {
    if (second > 0) return [name, { value: first, error: second }];
    throw new InputError(`The prior ${quote(text)} has no width.`, 'Give a standard deviation above 0.');
  }
  if (first < second) return [name, { min: first, max: second }];
  throw new InputError(`The prior ${quote(text)} is an empty range.`, 'Put the smaller number first.');
}

/** From items such as `width=0.037`, `density=0.1:3` and `mean_length=5.5+-0.4`. */
export function parsePriors(items: string[]): PriorChoices {
  const entries = items.map(parsePrior);
  const twice = entries.find(([name], i) => entries.findIndex(([other]) => other === name) < i);
  if (twice) throw new InputError(`The prior of ${twice[0]} is given twice.`, 'Keep one of them.');
  return Object.fromEntries(entries);
}

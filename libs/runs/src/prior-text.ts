// Priors as `--prior` takes them.
import { InputError, quote } from '@spicule/messages';
import type { PriorChoices } from '@spicule/model';

type Choice = number | { min: number; max: number };

function parsePrior(text: string): [string, Choice] {
  const [name, choice = '', ...rest] = text.split('=').map((part) => part.trim());
  const values = choice.split(':').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (rest.length > 0 || values.length > 2 || !values.every(Number.isFinite)) {
    throw new InputError(
      `The prior ${quote(text)} is neither name=value nor name=min:max.`,
      'Write one at a time, like width=0.037 or density=0.1:3, with decimal points.',
    );
  }
  const [min, max] = values;
  if (min >= max)
    throw new InputError(`The prior ${quote(text)} is an empty range.`, 'Put the smaller number first.');
  return [name, values.length === 1 ? min : { min, max }];
}

/** From items such as `width=0.037` and `density=0.1:3`. */
export function parsePriors(items: string[]): PriorChoices {
  const entries = items.map(parsePrior);
  const twice = entries.find(([name], i) => entries.findIndex(([other]) => other === name) < i);
  if (twice) throw new InputError(`The prior of ${twice[0]} is given twice.`, 'Keep one of them.');
  return Object.fromEntries(entries);
}

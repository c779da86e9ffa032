// How any parameter or derived quantity is named, for readers.
import { derivedOf } from './derived';
import { PAPER_MODEL, suffixed } from './model';
import type { Quantity } from './part';
import { possibleParts } from './switch-on';

/** The second population's symbols carry a prime. */
function ofSecondPopulation({ words, symbol, latex, unit }: Quantity): Quantity {
  return { words: `${words}, second population`, symbol: `${symbol}′`, latex: `{${latex}}'`, unit };
}

const QUANTITIES = new Map<string, Quantity>([
  ...possibleParts(PAPER_MODEL).flatMap(({ part, suffix }) =>
    suffixed(part.parameters, suffix).map(
      ([name, own]) => [name, suffix ? ofSecondPopulation(own) : own] as const,
    ),
  ),
  ...Object.entries(derivedOf(PAPER_MODEL)),
]);

/** A name that this version does not know stands for itself, without a symbol. */
export function quantityOf(name: string): Quantity {
  return QUANTITIES.get(name) ?? { words: name, symbol: '', latex: '' };
}

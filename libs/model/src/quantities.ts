// How any parameter or derived quantity is named, for readers.
import { type Model, PAPER_MODEL, suffixed } from './model';
import type { Quantity } from './part';
import { possibleDerived, possibleParts } from './switch-on';

/** The second population's symbols carry a prime. */
function ofSecondPopulation({ words, symbol, latex, unit }: Quantity): Quantity {
  return { words: `${words}, second population`, symbol: `${symbol}′`, latex: `{${latex}}'`, unit };
}

function quantitiesOf(model: Model): [string, Quantity][] {
  return [
    ...possibleParts(model).flatMap(({ part, suffix }) =>
      suffixed(part.parameters, suffix).map(([name, quantity]): [string, Quantity] => [
        name,
        suffix ? ofSecondPopulation(quantity) : quantity,
      ]),
    ),
    ...Object.entries(possibleDerived(model)),
  ];
}

/**
 * A name that this version does not know stands for itself, without a symbol.
 * @param model one whose user's parts may declare it
 */
export function quantityOf(name: string, model = PAPER_MODEL): Quantity {
  const [, quantity] = quantitiesOf(model).findLast(([known]) => known === name) ?? [];
  return quantity ?? { words: name, symbol: '', latex: '' };
}

import { type Estimate, varies } from '@spicule/inference';
import { HEADLINE_QUANTITIES, type Quantity } from '@spicule/model';

export function axisTitle({ words, symbol, unit }: Quantity): string {
  return `${symbol || words}${unit ? ` (${unit})` : ''}`;
}

/** The main results that any of these runs has fitted. */
export const headlinesIn = (runs: { estimates: Record<string, Estimate> }[]): string[] =>
  HEADLINE_QUANTITIES.filter((name) =>
    runs.some(({ estimates }) => estimates[name] && varies(estimates[name])),
  );

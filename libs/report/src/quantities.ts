import type { Quantity } from '@spicule/model';

export function axisTitle({ words, symbol, unit }: Quantity): string {
  return `${symbol || words}${unit ? ` (${unit})` : ''}`;
}

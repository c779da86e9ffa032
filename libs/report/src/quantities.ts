import { quantityOf } from '@spicule/model';

export const unitOf = (name: string): string => quantityOf(name).unit ?? '';

export function axisTitle(name: string, unit = unitOf(name)): string {
  const { symbol } = quantityOf(name);
  return `${symbol || name}${unit ? ` (${unit})` : ''}`;
}

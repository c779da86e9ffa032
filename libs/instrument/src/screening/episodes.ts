import { range } from '@spicule/numerics';

export type Verdict = 'clear' | 'suspect' | 'spoilt';

/**
 * Eclipses and storms begin and end gradually, so a suspect exposure is spoilt if it adjoins one that is.
 * @param verdicts one for each item, in time order
 */
export function spoiltEpisodes<T>(items: T[], verdicts: (Verdict | undefined)[]): T[] {
  const spoilt = verdicts.map((verdict) => verdict === 'spoilt');
  for (const i of range(items.length)) spoilt[i] ||= verdicts[i] === 'suspect' && spoilt[i - 1];
  for (const i of range(items.length).reverse()) spoilt[i] ||= verdicts[i] === 'suspect' && spoilt[i + 1];
  return items.filter((_, i) => spoilt[i]);
}

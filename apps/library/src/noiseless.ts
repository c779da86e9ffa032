import type { Prior, Simulator } from '@spicule/abc';
import { childKey, type Key, range } from '@spicule/numerics';

/** A noisy count repeats itself at four different values less than once in a thousand tries. */
const LEAST_VALUES = 4;
/** Twice as many, since some may fail, or give the same value. */
const MOST_TRIES = 2 * LEAST_VALUES;

/**
 * The indices of the summaries that change with θ, but not between two simulations of one θ. A fit cannot tell that:
 * it counts its own error as noise. Where all summaries are noisy, one pair of simulations shows it.
 */
export async function noiselessSummaries(
  { prior, simulator, summaryCount }: { prior: Prior; simulator: Simulator; summaryCount: number },
  key: Key,
): Promise<number[]> {
  let candidates = range(summaryCount).map((index) => ({ index, values: new Set<number>() }));
  for (const [i, theta] of prior.sample(MOST_TRIES, key).entries()) {
    const keys = range(2).map((twin) => childKey(key, i, twin));
    const [first, second] = await simulator({
      stage: `noise-${i}`,
      thetas: [theta, theta],
      keys,
      rough: false,
    });
    if (![first, second].every((summaries) => Array.from(summaries).every(Number.isFinite))) continue;
    candidates = candidates.filter(({ index }) => first[index] === second[index]);
    if (candidates.length === 0) break;
    for (const { index, values } of candidates) values.add(first[index]);
  }
  return candidates.filter(({ values }) => values.size >= LEAST_VALUES).map(({ index }) => index);
}

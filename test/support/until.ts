import { setTimeout } from 'node:timers/promises';

/** Asks again and again until the answer is truthy, and gives it. */
export async function until<T>(ask: () => T | Promise<T>, limitMs = 120_000): Promise<T> {
  for (const endMs = performance.now() + limitMs; performance.now() < endMs; await setTimeout(20)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`This never came true: ${ask}`);
}

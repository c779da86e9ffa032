// Whether a back end gives what `wasm` gives. The test suite holds `wasm` to the formulas and to the reference
// simulators, which need a C compiler, so on a user's machine it stands in for them.
import { type Backend, type Check, useBackend } from '@spicule/devices';
import { column, mean, range, variance, type Vector } from '@spicule/numerics';
import { quickTrial, thoroughTrials, type Trial } from './agreement-trials';

/** Standard errors. Chance exceeds it for one summary in a million. */
const MOST_STANDARD_ERRORS = 6;

/** The largest difference between the means of two sets of simulations, in standard errors. */
function meanDeviation(ours: Vector[], theirs: Vector[]): number {
  const deviations = range(ours[0].length).map((j) => {
    const [a, b] = [column(ours, j), column(theirs, j)];
    // Garbage would widen its own error bar.
    if (!(variance(b) <= 100 * variance(a) + 1e-8)) return Infinity;
    const error = Math.sqrt(variance(a) / a.length + variance(b) / b.length);
    return Math.max(0, Math.abs(mean(a) - mean(b)) - 1e-4) / (error || Number.MIN_VALUE);
  });
  return Math.max(...deviations);
}

/** The largest difference of two values, as a share of the largest in their row. */
function valueDeviation(ours: Vector[], theirs: Vector[]): number {
  const largest = (values: Vector): number => Math.max(...Array.from(values, Math.abs));
  return Math.max(
    ...ours.map((row, i) => largest(Array.from(row, (value, j) => value - theirs[i][j])) / largest(row)),
  );
}

/** Values must agree within their `tolerance`. Without one they are random, and their means must. */
export function agreementOf(
  expected: Vector[],
  found: Vector[],
  tolerance?: number,
): Pick<Check, 'passed' | 'deviation' | 'limit'> {
  const [deviation, limit] =
    tolerance === undefined
      ? [meanDeviation(expected, found), MOST_STANDARD_ERRORS]
      : [valueDeviation(expected, found), tolerance];
  return { passed: deviation <= limit, deviation, limit };
}

async function compare({ name, run, tolerance }: Trial, backend: Backend): Promise<Check> {
  await useBackend('wasm');
  const expected = await run('expected');
  await useBackend(backend);
  const startedMs = performance.now();
  const found = await run('tried');
  const seconds = (performance.now() - startedMs) / 1000;
  return { name, ...agreementOf(expected, found, tolerance), seconds };
}

/** The quick check finds gross faults, such as a driver that miscompiles a kernel. */
export async function checkAgreement(backend: Backend, thorough: boolean): Promise<Check[]> {
  await useBackend('wasm');
  const checks: Check[] = [];
  for (const trial of thorough ? await thoroughTrials() : [await quickTrial()])
    checks.push(await compare(trial, backend));
  return checks;
}

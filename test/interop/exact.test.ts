// The guided sampler with the settings of `infer`, where the posterior is known. It needs no peer, but is too slow
// for `npm test`. tools/bench/exact.ts tries more seeds.
import { guided } from '@spicule/abc';
import { completeSettings } from '@spicule/inference';
import { seedKey } from '@spicule/numerics';
// eslint-disable-next-line @nx/enforce-module-boundaries -- test helpers are no part of the library's exports
import { errorsOf, EXACT_PROBLEMS, exactProblem } from '../../libs/abc/src/testing/exact-problems';

const { particles } = completeSettings({});

test.each(Object.keys(EXACT_PROBLEMS))('%s', async (name) => {
  const definition = EXACT_PROBLEMS[name];
  const problem = exactProblem(definition, 1);
  const result = await guided(problem, { particles, maxSimulations: 20_000, key: seedKey(1) });
  const { rmsShift, leastWidth, mostWidth, share, logEvidence } = errorsOf(result, problem.exact);
  // A regression of S summaries on N simulations moves each mean by about √(S/N) standard deviations. The rms of d
  // such shifts is known to 1/√(2d), and the emulator's error enters a width as it does a mean.
  const error = Math.sqrt(definition.summaries / particles);
  expect(rmsShift).toBeLessThan(error * (1 + 3 / Math.sqrt(2 * definition.dimension)));
  expect(Math.max(-Math.log(leastWidth), Math.log(mostWidth))).toBeLessThan(2 * error);
  expect(Math.abs(logEvidence)).toBeLessThan(2 * result.logEvidenceSd);
  expect(result.converged).toBe(true);
  // The learnt likelihood may all but lose a narrow region beside a wide one: see docs/accuracy.md.
  if (name !== 'a wide rival') expect(result.modes).toHaveLength(name === 'two modes' ? 2 : 1);
  if (name === 'two modes') expect(Math.abs(share)).toBeLessThan(error / 2);
});

test('the Bayes factor of a model that is right against one that lacks something', async () => {
  const [right, wrong] = [1, 0].map((heldAt) => exactProblem(EXACT_PROBLEMS['at a limit'], 1, heldAt));
  const settings = { particles, maxSimulations: 20_000, key: seedKey(1) };
  const [first, second] = [await guided(right, settings), await guided(wrong, settings)];
  const sd = Math.hypot(first.logEvidenceSd, second.logEvidenceSd);
  const exact = right.exact.logEvidence - wrong.exact.logEvidence;
  expect(Math.abs(first.logEvidence - second.logEvidence - exact)).toBeLessThan(2 * sd);
  expect(sd).toBeLessThan(1.5);
});

// The guided sampler, with the settings of `infer`, on problems whose posteriors and evidences are known.
//   npm run tool -- tools/bench/exact.ts [--nested] [SEED,SEED… [PROBLEM…]]
// --nested adds the Bayes factor against a model with two parameters fewer, which is right for odd seeds and wrong for even.
import { parseArgs } from 'node:util';
import { guided, type GuidedResult } from '@spicule/abc';
import { completeSettings } from '@spicule/inference';
import { seedKey } from '@spicule/numerics';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the tests' own problems, which the library does not ship
import { errorsOf, EXACT_PROBLEMS, exactProblem } from '../../libs/abc/src/testing/exact-problems';
import { printRow } from './example';

const { values, positionals } = parseArgs({
  options: { nested: { type: 'boolean' } },
  allowPositionals: true,
});
const [seeds = '1,2,3,4,5', ...chosen] = positionals;
const { particles } = completeSettings({});

async function fit(
  name: string,
  seed: number,
  heldAt?: number,
): Promise<ReturnType<typeof errorsOf> & { result: GuidedResult; exact: number }> {
  const problem = exactProblem(EXACT_PROBLEMS[name], seed, heldAt);
  const result = await guided(problem, { particles, maxSimulations: 20_000, key: seedKey(seed) });
  return { ...errorsOf(result, problem.exact), result, exact: problem.exact.logEvidence };
}

printRow([
  ...[
    'problem',
    'seed',
    'means, rms',
    'least width',
    'most width',
    'share',
    'ln evidence',
    '±',
    'modes',
    'simulations',
  ],
  ...(values.nested ? ['exact ln Bayes factor', 'its error', '±'] : []),
]);
for (const name of chosen.length > 0 ? chosen : Object.keys(EXACT_PROBLEMS)) {
  for (const seed of seeds.split(',').map(Number)) {
    const { result, exact, ...errors } = await fit(name, seed);
    const cells = [
      name,
      seed,
      ...Object.values(errors),
      result.logEvidenceSd,
      result.modes.length,
      result.simulations,
    ];
    if (values.nested) {
      const simpler = await fit(name, seed, seed % 2);
      const sd = Math.hypot(result.logEvidenceSd, simpler.result.logEvidenceSd);
      cells.push(exact - simpler.exact, errors.logEvidence - simpler.logEvidence, sd);
    }
    printRow(cells);
  }
}

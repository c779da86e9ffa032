// The guided sampler on four tasks of the simulation-based inference benchmark (Lueckmann et al. 2021).
//   npm run tool -- tools/bench/sbibm.ts FOLDER [TASK[:OBSERVATION,…]…]
// FOLDER holds TASK/num_observation_N/{observation,reference_posterior_samples}.csv, as the package sbibm has them.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { guided, independentPrior } from '@spicule/abc';
import { useBackend } from '@spicule/devices';
import { readNumericTable } from '@spicule/io';
import { Random, range, seedKey } from '@spicule/numerics';
import { printRow, PYTHON } from './example';

interface Task {
  dimension: number;
  /** The prior is uniform within this of zero. */
  bound: number;
  simulate(theta: Float64Array, random: Random): ArrayLike<number>;
}

const TASKS: Record<string, Task> = {
  two_moons: {
    dimension: 2,
    bound: 1,
    simulate([a, b], random) {
      const [angle, radius] = [Math.PI * (random.uniform() - 0.5), 0.1 + 0.01 * random.normal()];
      return [
        radius * Math.cos(angle) + 0.25 - Math.abs(a + b) / Math.SQRT2,
        radius * Math.sin(angle) + (b - a) / Math.SQRT2,
      ];
    },
  },
  gaussian_mixture: {
    dimension: 2,
    bound: 10,
    simulate(theta, random) {
      const sd = random.uniform() < 0.5 ? 1 : 0.1;
      return theta.map((x) => x + sd * random.normal());
    },
  },
  gaussian_linear_uniform: {
    dimension: 10,
    bound: 1,
    simulate: (theta, random) => theta.map((x) => x + Math.sqrt(0.1) * random.normal()),
  },
  slcp: {
    dimension: 5,
    bound: 3,
    simulate: ([x, y, rootSdX, rootSdY, tilt], random) =>
      range(4).flatMap(() => {
        const [u, v, rho] = [random.normal(), random.normal(), Math.tanh(tilt)];
        return [x + rootSdX ** 2 * u, y + rootSdY ** 2 * (rho * u + Math.sqrt(1 - rho ** 2) * v)];
      }),
  },
};
const SIMULATIONS = 10_000;

/** As published, it compares all the reference's draws with as many of ours. */
async function score(
  { dimension, bound, simulate }: Task,
  folder: string,
): Promise<[samples: string, c2st: number]> {
  const rowsOf = (name: string): number[][] => readNumericTable(join(folder, name)).rows;
  const reference = rowsOf('reference_posterior_samples.csv');
  const { thetas } = await guided(
    {
      prior: independentPrior(range(dimension).map(() => ({ kind: 'uniform', low: -bound, high: bound }))),
      simulator: async (batch) => batch.thetas.map((theta, i) => simulate(theta, new Random(batch.keys[i]))),
      observed: rowsOf('observation.csv')[0],
    },
    { particles: reference.length, maxSimulations: SIMULATIONS, key: seedKey(1) },
  );
  const input = JSON.stringify({ reference, thetas: thetas.map((theta) => [...theta]) });
  const c2st = Number(
    execFileSync(PYTHON, ['tools/bench/c2st.py'], {
      input,
      encoding: 'utf8',
      env: { ...process.env, OMP_NUM_THREADS: '1' },
    }),
  );
  return [`${reference.length}`, c2st];
}

const [folder, ...chosen] = process.argv.slice(2);
await useBackend('wasm');
printRow(['task', 'observation', 'samples a side', 'C2ST']);
for (const word of chosen.length > 0 ? chosen : Object.keys(TASKS)) {
  const [name, observations = '1,2,3'] = word.split(':');
  for (const n of observations.split(','))
    printRow([name, n, ...(await score(TASKS[name], join(folder, name, `num_observation_${n}`)))]);
}

// pyABC and our two methods on the example, each on one core. pyABC finishes the generation in which its budget
// ends, so it runs first, and the others get as many simulations as it took.
//   npm run tool -- tools/bench/compare.ts
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import {
  completeSettings,
  compareWithTruth,
  prepareInference,
  runInference,
  runTask,
  summariseObservation,
} from '@spicule/inference';
import { EXAMPLE, workingCoordinates } from '@spicule/model';
import { childKey, column, mean, seedKey, standardDeviation } from '@spicule/numerics';
import {
  exampleExperiment,
  observeExample,
  printRow,
  PYTHON,
  startSource,
  POPULATION_COORDINATES,
} from './example';

const BUDGET = 5000;

interface Outcome {
  simulations: number;
  coordinates: { sd: number; z: number }[];
}

const source = await startSource();
const observation = await observeExample(exampleExperiment(source));

/** pyABC gets the guided method's priors and summaries. */
async function runPyabc(): Promise<Outcome> {
  const problem = prepareInference(observation, completeSettings({}), source);
  const peer = spawn(PYTHON, ['tools/bench/pyabc_peer.py'], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, OMP_NUM_THREADS: '1' },
  });
  const send = (message: unknown): boolean => peer.stdin.write(`${JSON.stringify(message)}\n`);
  send({
    marginals: problem.space.marginals,
    observed: [...(await summariseObservation(observation, problem.summaries))],
    simulations: BUDGET,
  });
  let simulations = 0;
  for await (const line of createInterface(peer.stdout)) {
    const { theta, thetas, weights } = JSON.parse(line);
    if (thetas) {
      const coordinates = POPULATION_COORDINATES.map((name, j) => {
        const sd = standardDeviation(column(thetas, j), weights);
        return {
          sd,
          z:
            (mean(column(thetas, j), weights) - workingCoordinates(EXAMPLE.model, EXAMPLE.parameters)[name]) /
            sd,
        };
      });
      return { simulations, coordinates };
    }
    const keys = [childKey(seedKey(1), 'pyabc', simulations++)];
    const [summaries] = await runTask(problem, {
      output: 'summaries',
      parameters: [problem.space.parametersAt(theta)],
      keys,
    });
    send([...summaries]);
  }
  throw new Error('pyABC ended without a posterior.');
}

async function runOurs(method: 'guided' | 'paper', maxSimulations: number): Promise<Outcome> {
  const settings = completeSettings({
    method,
    maxSimulations,
    ...(method === 'guided' && { particles: Math.round(maxSimulations / 3) }),
  });
  const problem = prepareInference(observation, settings, await startSource(settings.sourceFunction));
  const result = await runInference(problem, settings, { workers: 1 });
  return {
    simulations: result.summary.simulations,
    coordinates: Object.values(compareWithTruth(result, EXAMPLE).coordinates).slice(0, 9),
  };
}

async function report(name: string, run: () => Promise<Outcome>): Promise<number> {
  const startedMs = performance.now();
  const { simulations, coordinates } = await run();
  printRow([
    `${name}, sd`,
    String(simulations),
    (performance.now() - startedMs) / 1000,
    ...coordinates.map(({ sd }) => sd.toPrecision(2)),
  ]);
  printRow([`${name}, error`, '', '', ...coordinates.map(({ sd, z }) => (sd * z).toPrecision(2))]);
  return simulations;
}

printRow(['method', 'simulations', 'seconds', ...POPULATION_COORDINATES]);
const budget = await report('pyABC', runPyabc);
for (const method of ['paper', 'guided'] as const) await report(method, () => runOurs(method, budget));

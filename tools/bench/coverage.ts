// Whole default runs on synthetic observations whose truths are drawn from the prior. They have the heights, lines,
// noise, instrument and lifetimes of the given raster, or else those of `spicule demo`.
//   npm run tool -- tools/bench/coverage.ts [RASTER] [--model paper] [--runs 40] [--only 3,8] [--seed 1] [--workers 2]
import { parseArgs } from 'node:util';
import { useBackend } from '@spicule/devices';
import {
  completeSettings,
  coverageOf,
  type Experiment,
  loadSourceFunction,
  parameterSpace,
  prepareInference,
  rasterExperiment,
  runTrial,
  type Trial,
} from '@spicule/inference';
import { readObservation } from '@spicule/io';
import { BUILT_IN_MODELS, completePriors, lightingOf, mayDescend } from '@spicule/model';
import { childKey, range, seedKey } from '@spicule/numerics';
import { POPULATION_COORDINATES, printRow } from './example';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    model: { type: 'string', default: 'paper' },
    runs: { type: 'string', default: '40' },
    only: { type: 'string' },
    seed: { type: 'string', default: '1' },
    workers: { type: 'string', default: '2' },
  },
});
const [model] = BUILT_IN_MODELS.filter(({ name }) => name === values.model);
const settings = completeSettings({ model });

async function chooseExperiment(): Promise<Experiment> {
  await useBackend('wasm');
  const { table: source } = loadSourceFunction({
    sourceFunction: 'quadrature',
    illumination: lightingOf(model).illumination,
    lines: ['k', 'h'],
    downward: mayDescend(model),
  });
  if (positionals.length === 0) return rasterExperiment(source, model);
  const { observation } = await readObservation(positionals, { lines: 'hk', rows: true });
  return prepareInference(observation, settings, source).experiment;
}

const experiment = await chooseExperiment();
const space = parameterSpace(model, completePriors(model), experiment.heightsMm[0]);
const zScores = ({ coordinates }: Trial): number[] =>
  POPULATION_COORDINATES.map((name) => coordinates[name].z);

const trials: Trial[] = [];
printRow(['run', ...POPULATION_COORDINATES, 'in 90%', 'seconds', 'warnings']);
for (const run of values.only?.split(',').map(Number) ?? range(Number(values.runs))) {
  const [key, startedMs] = [childKey(seedKey(Number(values.seed)), run), performance.now()];
  const truth = space.parametersAt(space.prior.sample(1, key)[0]);
  const trial = await runTrial(
    experiment,
    { truth, settings, key, timed: true },
    { workers: Number(values.workers) },
  );
  trials.push(trial);
  const { within90 } = coverageOf([trial], POPULATION_COORDINATES).all;
  const seconds = (performance.now() - startedMs) / 1000;
  printRow([run, ...zScores(trial).map((z) => z.toFixed(1)), within90, seconds, trial.warnings.join(' ')]);
}
printRow(['coordinate', 'in 50%', 'in 90%', 'ranks by tenth']);
for (const [name, { within50, within90, ranks }] of Object.entries(
  coverageOf(trials, POPULATION_COORDINATES),
))
  printRow([name, within50, within90, ranks.join(' ')]);
console.log(`largest |z|: ${Math.max(...trials.flatMap(zScores).map(Math.abs)).toFixed(1)}`);
console.log(
  `false model-mismatch: ${trials.filter(({ warnings }) => warnings.includes('model-mismatch')).length}`,
);

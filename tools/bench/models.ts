// The built `spicule compare` on synthetic rasters whose true model is known, and on tables with physics that the
// paper's model lacks. What is already in the folder is kept. Options after the names go to `spicule compare`;
// `--models` must name `paper` first.
//   npm run tool -- tools/bench/models.ts --illumination FILE --psf FILE [--folder tmp/models] [NAME…] [-- OPTION…]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { compareRuns, coverageOf, compareWithTruth } from '@spicule/inference';
import {
  COMPARED_MODELS,
  PAPER_MODEL,
  paperEquivalent,
  suffixOf,
  type Truth,
  truthOf,
  TWO_POPULATIONS_MODEL,
  withLighting,
} from '@spicule/model';
import { readRun } from '@spicule/runs';
import { DEPARTURES, writeDeparture } from './departures';
import { POPULATION_COORDINATES, printRow } from './example';
import { MAIN_JOB, parseRasterArgs, RICHER_RASTERS, TWO_KINDS_RASTERS, writeRaster } from './rasters';

const rasters = [...MAIN_JOB.slice(0, 5), ...RICHER_RASTERS, ...TWO_KINDS_RASTERS];
const { cases, files, options } = parseRasterArgs([...rasters, ...DEPARTURES], 'tmp/models');
const names = options.includes('--models')
  ? options[options.indexOf('--models') + 1].split(',')
  : COMPARED_MODELS.map(({ name }) => name);

/** As the combined posterior describes it. No population at all stands for the example. */
function sharedTruth(populations: Record<string, number>[]): Truth {
  const values = populations.flatMap((population, i) =>
    Object.entries(population).map(([name, value]) => [name + suffixOf(i), value]),
  );
  const base = populations.length > 1 ? withLighting(TWO_POPULATIONS_MODEL, 'disc') : PAPER_MODEL;
  const { model, parameters } = truthOf(Object.fromEntries(values), base);
  return { model: PAPER_MODEL, parameters: paperEquivalent(model, parameters) };
}

printRow([
  'case',
  ...names.map((name) => `${name}: probability, ln evidence, seconds`),
  'largest |z|, and truths in their 90% interval',
  'under paper',
  'warnings',
]);
for (const scenario of cases) {
  const out = join(files.folder, ['compare', scenario.name, ...options].join('-').replace(/\W+/g, '-'));
  const input = 'populations' in scenario ? writeRaster(scenario, files) : writeDeparture(scenario, files);
  const compare = [
    'compare',
    input,
    '--illumination',
    files.illumination,
    '--out',
    out,
    '--resume',
    ...['--lighting', 'disc'],
    ...options,
  ];
  execFileSync(process.execPath, ['dist/spicule.js', ...compare], { stdio: 'pipe' });
  const runs = await Promise.all(names.map((name) => readRun(join(out, name))));
  const { comparison, posterior, summary } = compareRuns(
    runs.map((result) => ({ model: result.record.model, result })),
  );
  const cells = runs.map(({ record, summary: { seconds, warnings } }) => {
    const [ranked] = comparison.models.filter(({ name }) => name === record.model.name);
    const faults = warnings.map(({ code }) => code).filter((code) => /mismatch|stalled/.test(code));
    const evidence = `${ranked.log_evidence.toFixed(1)} ± ${ranked.log_evidence_sd.toFixed(1)}`;
    return [ranked.probability.toFixed(3), evidence, Math.round(seconds), ...faults].join(', ');
  });
  const truth = sharedTruth('populations' in scenario ? scenario.populations : []);
  const worst = [{ ...runs[0], posterior, summary }, runs[0]].map((run) => {
    const trial = compareWithTruth(run, truth);
    const { coordinates } = trial;
    const [name] = POPULATION_COORDINATES.toSorted(
      (a, b) => Math.abs(coordinates[b].z) - Math.abs(coordinates[a].z),
    );
    const { within90 } = coverageOf([trial], POPULATION_COORDINATES).all;
    return `${name} ${coordinates[name].z.toFixed(1)}, ${Math.round(within90 * POPULATION_COORDINATES.length)}`;
  });
  printRow([scenario.name, ...cells, ...worst, summary.warnings.map(({ code }) => code).join(' ')]);
}

// The built `spicule infer --model paper` on synthetic rasters with all of the instrument's effects, against their truths.
// Rasters and runs that are already in the folder are kept. Options after the names go to `spicule infer`.
//   npm run tool -- tools/bench/main-job.ts --illumination FILE --psf FILE [--folder tmp/main-job] [NAME…] [-- OPTION…]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { coverageOf, compareWithTruth, type Trial } from '@spicule/inference';
import { completeParameters, isCalibration, parametersOf } from '@spicule/model';
import { readRun } from '@spicule/runs';
import { printRow } from './example';
import { MAIN_JOB, parseRasterArgs, REAL_DISC, RICHER_RASTERS, SCANS, writeRaster } from './rasters';

const { cases, files, options } = parseRasterArgs(
  [...MAIN_JOB, ...RICHER_RASTERS, ...REAL_DISC, ...SCANS],
  'tmp/main-job',
);
// The others must be named: the richer rasters need `--model extended`, and the real discs and scans `--real-disc`.
const chosen = cases.filter((raster) => MAIN_JOB.includes(raster) || process.argv.includes(raster.name));

// These rasters are lit by the bare disc.
const lit = options.includes('--model') ? ['--lighting', 'disc'] : ['--model', 'paper'];
const trials: Trial[] = [];
let names: string[] = [];
for (const raster of chosen) {
  const out = join(files.folder, [raster.name, ...options].join('').replace(/\W+/g, '-'));
  const path = writeRaster(raster, files);
  const infer = [
    'infer',
    path,
    '--illumination',
    files.illumination,
    '--out',
    out,
    '--resume',
    ...lit,
    ...options,
  ];
  execFileSync(process.execPath, ['dist/spicule.js', ...infer], { stdio: 'pipe' });
  const run = await readRun(out);
  const { model } = run.record;
  const known = Object.entries(raster.populations[0]).filter(([name]) => name in parametersOf(model));
  const trial = compareWithTruth(run, {
    model,
    parameters: completeParameters(model, Object.fromEntries(known)),
  });
  names = Object.keys(trial.coordinates).filter((name) => !isCalibration(name));
  if (trials.push(trial) === 1) printRow(['raster', ...names, '']);
  printRow([
    `${raster.name}, z`,
    ...names.map((name) => trial.coordinates[name].z.toFixed(1)),
    trial.warnings.join(' '),
  ]);
  printRow([
    `${raster.name}, sd`,
    ...names.map((name) => trial.coordinates[name].sd.toPrecision(2)),
    `${Math.round(run.summary.seconds)} s, ${run.diagnostics.exposuresPerForest.toFixed(1)} exposures a forest`,
  ]);
}
const zScores = trials.flatMap(({ coordinates }) => names.map((name) => Math.abs(coordinates[name].z)));
console.log(`largest |z|: ${Math.max(...zScores).toFixed(1)}`);
console.log(`in the 90% interval: ${(100 * coverageOf(trials, names).all.within90).toFixed(0)}%`);
console.log(
  `model-mismatch: ${trials.filter(({ warnings }) => warnings.includes('model-mismatch')).length} of ${trials.length}`,
);

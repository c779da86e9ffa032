// Whether `extended` finds sway where there is none, and the right one where there is. A polar raster is fitted with two
// seeds, and with a third of the prior of `sway`, whose evidence bounds the others'. What is already in the folder is kept.
//   npm run tool -- tools/bench/sway.ts --illumination FILE --psf FILE [--folder tmp/main-job] [NAME…] [-- OPTION…]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { RunResult } from '@spicule/inference';
import { HEADLINE_QUANTITIES } from '@spicule/model';
import { readRun } from '@spicule/runs';
import { printRow } from './example';
import { parseRasterArgs, POLAR_RASTERS, type RasterCase, RICHER_RASTERS, writeRaster } from './rasters';

type Summary = RunResult['summary'];

const { cases, files, options } = parseRasterArgs([...POLAR_RASTERS, ...RICHER_RASTERS], 'tmp/main-job');
const NARROWER = { prior: 'sway=0:10', share: 1 / 3 };

async function fit(raster: RasterCase, ...own: string[]): Promise<Summary> {
  const out = join(files.folder, [raster.name, 'extended', ...own].join('-').replace(/\W+/g, '-'));
  // These rasters are lit by the bare disc.
  const model = ['--model', 'extended', '--lighting', 'disc', '--illumination', files.illumination];
  const infer = ['infer', writeRaster(raster, files), '--out', out, '--resume', ...model, ...own, ...options];
  execFileSync(process.execPath, ['dist/spicule.js', ...infer], { stdio: 'pipe' });
  return (await readRun(out)).summary;
}

function largestShift(pair: Summary[]): string {
  const [a, b] = pair.map(({ parameters, derived }) => ({ ...parameters, ...derived }));
  const [[name, shift]] = HEADLINE_QUANTITIES.filter((quantity) => quantity in a)
    .map((quantity): [string, number] => [
      quantity,
      Math.abs(a[quantity].mean - b[quantity].mean) / ((a[quantity].sd + b[quantity].sd) / 2),
    ])
    .sort((x, y) => y[1] - x[1]);
  return `${shift.toFixed(2)} in ${name}`;
}

printRow(['raster', 'sway: 5%, mean, sd', 'z', 'seeds apart, sd', 'ln evidence over its bound', 'seconds']);
for (const raster of cases) {
  const { sway: truth = 0 } = raster.populations[0];
  const runs = [await fit(raster, '--seed', '1')];
  const checks = ['', ''];
  if (truth === 0) {
    runs.push(await fit(raster, '--seed', '2'));
    const bound =
      ((await fit(raster, '--prior', NARROWER.prior)).log_evidence ?? NaN) + Math.log(NARROWER.share);
    checks[0] = largestShift(runs);
    checks[1] = runs.map(({ log_evidence = NaN }) => (log_evidence - bound).toFixed(1)).join('; ');
  }
  const sways = runs.map(({ parameters }) => parameters.sway);
  printRow([
    raster.name,
    sways.map(({ q05, mean, sd }) => [q05, mean, sd].map((kms) => kms.toFixed(1)).join(', ')).join('; '),
    sways.map(({ mean, sd }) => ((mean - truth) / sd).toFixed(1)).join('; '),
    ...checks,
    runs.map(({ seconds }) => Math.round(seconds)).join('; '),
  ]);
}

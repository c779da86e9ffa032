// The built `spicule infer` on synthetic hours of the polar example, whose spicules live and swing. Three are rasters.
// Spectra and runs that are already in the folder are kept. Options after the names go to `spicule infer`.
//   npm run tool -- tools/bench/time-fits.ts --illumination FILE --psf FILE [--folder tmp/time] [NAME…] [-- OPTION…]
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareWithTruth } from '@spicule/inference';
import { formatSpectraTable } from '@spicule/io';
import { isCalibration, truthOf } from '@spicule/model';
import { Random, seedKey } from '@spicule/numerics';
import { readRun } from '@spicule/runs';
import { compileReference } from '../compile-reference';
import { HEIGHTS_MM, printRow, startSource } from './example';
import { parseRasterArgs, POLAR, writeRaster } from './rasters';
import { CADENCE_S, observed, spectraIn, wavelengthsOf } from './traced-sun';

/** The lifetime and the period in s, and the sway in km/s. */
const TIMES = {
  table1: [150, 100, 12],
  table2: [150, 100, 12],
  table3: [60, 50, 12],
  table4: [300, 200, 15],
  table5: [100, 60, 18],
  table6: [200, 150, 10],
  table7: [80, 120, 14],
  raster1: [150, 100, 12],
  raster2: [90, 70, 15],
  raster3: [240, 160, 12],
};
const { cases, files, options } = parseRasterArgs(
  Object.entries(TIMES).map(([name, [lifetime, period, sway]], i) => ({
    name,
    seed: 101 + i,
    lifetime,
    period,
    sway,
  })),
  'tmp/time',
);
const wavelengthsA = wavelengthsOf(await startSource('quadrature', ['k', 'h']));

function writeHour({ name, seed, lifetime, period, sway }: (typeof cases)[number]): string {
  const population = { ...POLAR, period, sway };
  if (name.startsWith('raster'))
    return writeRaster(
      { name, options: `--seed ${seed} --lifetime ${lifetime}`, populations: [population] },
      files,
    );
  const path = join(files.folder, `${name}.csv`);
  if (existsSync(path)) return path;
  const values = Object.entries({ ...population, lines: 2, lifetime: lifetime / CADENCE_S }).map((entry) =>
    entry.join('='),
  );
  const text = execFileSync(
    compileReference('tools/reference/sun.c', join(files.folder, `${name}-sun`)),
    [files.illumination, '250', String(seed), HEIGHTS_MM.join(), ...values],
    { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' },
  );
  writeFileSync(
    path,
    formatSpectraTable(observed(spectraIn(text, 250), wavelengthsA, new Random(seedKey(seed)))),
  );
  return path;
}

printRow(['hour', 'truth', 'lifetime', 'period', 'sway', 'largest |z|', 'χ² per summary', 'warnings']);
for (const hour of cases) {
  const { name, lifetime, period, sway } = hour;
  const out = join(files.folder, name);
  const model = ['--model', 'paper', '--prior', 'sway=0:30', '--prior', 'period=20:400'];
  const infer = [
    'infer',
    writeHour(hour),
    ...model,
    '--illumination',
    files.illumination,
    '--out',
    out,
    '--resume',
  ];
  execFileSync(process.execPath, ['dist/spicule.js', ...infer, ...options], { stdio: 'pipe' });
  const run = await readRun(out);
  const { coordinates, warnings } = compareWithTruth(run, truthOf({ ...POLAR, lifetime, period, sway }));
  const zs = Object.entries(coordinates).flatMap(([of, { z }]) => (isCalibration(of) ? [] : Math.abs(z)));
  const { chiSquare = NaN, degrees = NaN } = run.diagnostics.fit ?? {};
  printRow([
    name,
    [lifetime, period, sway].join(', '),
    ...['lifetime', 'period', 'sway'].map((of) => {
      const { mean, sd } = run.summary.parameters[of];
      return `${mean.toPrecision(3)} ± ${sd.toPrecision(2)}`;
    }),
    Math.max(...zs).toFixed(1),
    (chiSquare / degrees).toFixed(2),
    warnings.join(' '),
  ]);
}

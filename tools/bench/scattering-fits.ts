// The built `spicule infer --model nlte` on synthetic hours from scatter.c: five of the warm example and five of others.
// Spectra and runs that are already in the folder are kept. Options after the names go to `spicule infer`.
//   npm run tool -- tools/bench/scattering-fits.ts [--folder tmp/scattering] [--only-trace] [NAME…] [-- OPTION…]
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compareWithTruth } from '@spicule/inference';
import { formatSpectraTable } from '@spicule/io';
import { derivedQuantities, LEADING_QUANTITIES, WARM_EXAMPLE } from '@spicule/model';
import { mean, Random, range, seedKey, standardDeviation } from '@spicule/numerics';
import { readRun } from '@spicule/runs';
import { unseenPopulations } from '../scattering-populations';
import { MANY_PHOTONS, observed, SKEWED, TracedSun, wavelengthsOf } from './traced-sun';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { folder: { type: 'string', default: 'tmp/scattering' }, 'only-trace': { type: 'boolean' } },
});
const CASES = [
  ...range(5, 1).map((seed) => ({ name: `warm${seed}`, seed, truth: WARM_EXAMPLE })),
  ...unseenPopulations(3).map((truth, i) => ({ name: `other${i + 1}`, seed: i + 11, truth })),
];
const named = CASES.filter(({ name }) => positionals.includes(name));

const sun = await TracedSun.start(values.folder);
for (const { name, seed, truth } of named.length > 0 ? named : CASES) {
  const spectra = sun.spectra(truth, 250, seed, MANY_PHOTONS, 'lifetime=10');
  if (values['only-trace']) continue;
  const [table, out] = [`${name}.csv`, name].map((file) => join(values.folder, file));
  writeFileSync(
    table,
    formatSpectraTable(observed(spectra, wavelengthsOf(sun.source()), new Random(seedKey(seed)))),
  );
  const infer = [
    'infer',
    table,
    '--model',
    'nlte',
    '--out',
    out,
    '--resume',
    ...positionals.slice(named.length),
  ];
  execFileSync(process.execPath, ['dist/spicule.js', ...infer], { stdio: 'pipe' });
  const run = await readRun(out);
  const { coordinates, warnings } = compareWithTruth(run, truth);
  const [[worst, { z }]] = Object.entries(coordinates).sort(([, a], [, b]) => Math.abs(b.z) - Math.abs(a.z));
  const right = { ...truth.parameters, ...derivedQuantities(truth.model, truth.parameters) };
  const columns = { ...run.posterior.parameters, ...run.posterior.derived };
  const cells = [...new Set([...LEADING_QUANTITIES, ...SKEWED])].map((quantity) => {
    const to = SKEWED.includes(quantity) ? Math.log : Number;
    const errors = columns[quantity].map((value) => to(value) - to(right[quantity]));
    const sd = standardDeviation(errors, run.posterior.weights);
    return `${quantity} ${(mean(errors, run.posterior.weights) / sd).toFixed(1)} (${Number(sd.toPrecision(2))})`;
  });
  const { fit } = run.diagnostics;
  console.log(
    `${name}: worst z ${z.toFixed(1)} in ${worst}; χ² ${fit?.chiSquare.toFixed(0)} of ${fit?.degrees}; ${warnings.join(' ')}`,
  );
  console.log(`  z (sd): ${cells.join(', ')}`);
}

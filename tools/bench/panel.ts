// The built `spicule infer`, with no flag but --out, on the panel. Spectra and runs that are in the folder are kept.
//   npm run tool -- tools/bench/panel.ts --psf FILE --real-disc FILE [--folder tmp/panel] [--seed 1] [NAME…]
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { estimatesOf } from '@spicule/inference';
import { derivedQuantities, LEADING_QUANTITIES, paperEquivalent } from '@spicule/model';
import { mean, standardDeviation } from '@spicule/numerics';
import { readRun, type Run } from '@spicule/runs';
import { printRow, startSource } from './example';
import { panel, writeSun } from './panel-suns';
import { SKEWED, wavelengthsOf } from './traced-sun';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    folder: { type: 'string', default: 'tmp/panel' },
    seed: { type: 'string', default: '1' },
    psf: { type: 'string' },
    'real-disc': { type: 'string', multiple: true, default: [] },
  },
});
const { folder, psf, 'real-disc': realDiscs } = values;
const wavelengthsA = wavelengthsOf(await startSource('quadrature', ['k', 'h']));
mkdirSync(folder, { recursive: true });

/** `holds` is of the interval or the limit that the run quotes, and is missing if it quotes neither. */
function judge({ posterior, summary }: Run, name: string, truth: number): { z: number; holds?: boolean } {
  const to = SKEWED.includes(name) ? Math.log : Number;
  const errors = { ...posterior.parameters, ...posterior.derived }[name].map(
    (value) => to(value) - to(truth),
  );
  const { q05, q95 } = estimatesOf(summary)[name];
  const quote = summary.quote?.[name] ?? { kind: 'value' };
  const holds =
    'limit' in quote ? truth < quote.limit === (quote.kind === 'upper-limit') : truth >= q05 && truth <= q95;
  return {
    z: mean(errors, posterior.weights) / standardDeviation(errors, posterior.weights),
    holds: quote.kind === 'prior' ? undefined : holds,
  };
}

const all: ReturnType<typeof judge>[] = [];
printRow(['z', ...LEADING_QUANTITIES, 'p of extended', 'weight of two', 'warnings']);
for (const sun of panel(Number(values.seed))) {
  if (positionals.length > 0 && !positionals.includes(sun.name)) continue;
  const [path, out] = [writeSun(sun, { folder, psf, realDiscs, wavelengthsA }), join(folder, sun.name)];
  execFileSync(process.execPath, ['dist/spicule.js', 'infer', path, '--out', out, '--resume'], {
    stdio: 'pipe',
  });
  const run = await readRun(out);
  const { model, parameters } = sun.truth;
  const truths = { ...paperEquivalent(model, parameters), ...derivedQuantities(model, parameters) };
  const judged = LEADING_QUANTITIES.map((name) => judge(run, name, truths[name]));
  all.push(...judged);
  printRow([
    sun.name,
    ...judged.map(({ z, holds }) => z.toFixed(1) + (holds === undefined ? ' ?' : holds ? '' : ' ✗')),
    run.diagnostics.fit?.pValue ?? '',
    run.summary.models?.find(({ name }) => name === 'two-populations')?.weight.toFixed(2) ?? '',
    run.summary.warnings.map(({ code }) => code).join(' '),
  ]);
}
const quoted = all.filter(({ holds }) => holds !== undefined);
console.log(
  `${quoted.filter(({ holds }) => holds).length} of ${quoted.length} quoted intervals and limits hold the truth`,
);
console.log(`largest |z|: ${Math.max(...all.map(({ z }) => Math.abs(z))).toFixed(1)}`);

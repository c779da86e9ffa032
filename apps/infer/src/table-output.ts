import type { Observation } from '@spicule/io';
import { printable } from '@spicule/terminal';
import { protectInputs } from './input-options';

/** Refuses an --out that would destroy something. */
export async function checkTableOutput(out: string, inputs: string[]): Promise<void> {
  const { InputError } = await import('@spicule/io');
  if (inputs.length > 0) await protectInputs(inputs, [out]);
  // As in `--out *.fits`, where the shell makes the first raster the output.
  if (/\.(fits?|fts|tar|t?gz)$/i.test(out)) {
    throw new InputError(`--out ${out} is named like a raster or an archive.`, 'Name a .csv file.');
  }
}

/** Writes a table of spectra to a file, and says what it holds; or, for `-`, to standard output. */
export async function writeTable(observation: Observation, out: string): Promise<void> {
  const { formatSpectraTable, writeFileAtomic } = await import('@spicule/io');
  const table = formatSpectraTable(observation);
  if (out === '-' || out === '/dev/stdout') {
    process.stdout.write(table);
    return;
  }
  writeFileAtomic(out, table);
  const heights = observation.series.map(
    ({ heightMm, profiles }) => `  ${heightMm.toFixed(3)} Mm: ${profiles.length} profiles\n`,
  );
  process.stdout.write(
    `Wrote ${printable(out)}, with ${observation.wavelengthsA.length} wavelengths:\n${heights.join('')}`,
  );
}

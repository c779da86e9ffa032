import type { Observation } from '@spicule/io';
import { printable, withProgress } from '@spicule/terminal';
import { Command } from 'commander';
import { addInputOptions, type InputOptions, protectInputs, readInputs } from '../input-options';

function describe({ series, wavelengthsA }: Observation, path: string): string {
  const heights = series.map(
    ({ heightMm, profiles }) => `  ${heightMm.toFixed(3)} Mm: ${profiles.length} profiles\n`,
  );
  return `Wrote ${printable(path)}, with ${wavelengthsA.length} wavelengths:\n${heights.join('')}`;
}

async function extract(paths: string[], options: InputOptions & { out: string }): Promise<void> {
  const { formatSpectraTable, InputError, writeFileAtomic } = await import('@spicule/io');
  await protectInputs(paths, [options.out]);
  // As in `--out *.fits`, where the shell makes the first raster the output.
  if (/\.(fits?|fts|tar|t?gz)$/i.test(options.out)) {
    throw new InputError(`--out ${options.out} is named like a raster or an archive.`, 'Name a .csv file.');
  }
  const { observation } = await withProgress((progress) => readInputs(paths, options, progress));
  const table = formatSpectraTable(observation);
  if (options.out === '-' || options.out === '/dev/stdout') {
    process.stdout.write(table);
    return;
  }
  writeFileAtomic(options.out, table);
  process.stdout.write(describe(observation, options.out));
}

export const extractCommand = addInputOptions(
  new Command('extract')
    .description('turn IRIS Level 2 files, or a table as you have it, into a clean table of spectra')
    .argument('<input...>', 'rasters (.fits, .fits.gz, .tar.gz or a folder), or one table')
    .requiredOption('--out <table>', 'the CSV file to write, or - for standard output'),
).action(extract);

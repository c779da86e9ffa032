import { withProgress } from '@spicule/terminal';
import { Command } from 'commander';
import { addInputOptions, type InputOptions, readInputs } from '../input-options';
import { checkTableOutput, writeTable } from '../table-output';

async function extract(paths: string[], options: InputOptions & { out: string }): Promise<void> {
  await checkTableOutput(options.out, paths);
  const { observation } = await withProgress((progress) => readInputs(paths, options, progress));
  await writeTable(observation, options.out);
}

export const extractCommand = addInputOptions(
  new Command('extract')
    .description('turn IRIS Level 2 files, or a table as you have it, into a clean table of spectra')
    .argument('<input...>', 'rasters (.fits, .fits.gz, .tar.gz or a folder), or one table')
    .requiredOption('--out <table>', 'the CSV file to write, or - for standard output'),
).action(extract);

import { withProgress } from '@spicule/terminal';
import { Command } from 'commander';
import { addInputOptions, type InputOptions, readInputs } from '../input-options';
import { checkTableOutput, plotOption, type TableOutput, writeSpectra } from '../table-output';

async function extract(paths: string[], options: InputOptions & TableOutput): Promise<void> {
  await checkTableOutput(options, paths);
  const { observation } = await withProgress((progress) => readInputs(paths, options, progress));
  await writeSpectra(observation, options);
}

export const extractCommand = addInputOptions(
  new Command('extract')
    .description('turn IRIS Level 2 files, or a table as you have it, into a clean table of spectra')
    .argument('<input...>', 'rasters (.fits, .fits.gz, .tar.gz or a folder), or one table')
    .requiredOption('--out <table>', 'the CSV file to write, or - for standard output')
    .addOption(plotOption()),
).action(extract);

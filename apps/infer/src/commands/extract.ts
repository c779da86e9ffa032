import { Command } from 'commander';
import { type Flags, optionsOf } from '../flags';
import { addInputOptions } from '../input-options';
import { withMonitor } from '../monitor';
import { checkTableOutput, plotOption, type TableOutput, writeSpectra } from '../table-output';

async function extractAction(paths: string[], flags: Flags & TableOutput): Promise<void> {
  const { readInputs } = await import('@spicule/workflows');
  await checkTableOutput(flags, paths);
  const options = await optionsOf(paths, flags);
  const { observation } = await withMonitor((monitor) => readInputs(options, monitor));
  await writeSpectra(observation, flags);
}

export const extractCommand = addInputOptions(
  new Command('extract')
    .description('turn IRIS Level 2 files, or a table as you have it, into a clean table of spectra')
    .argument('<input...>', 'rasters (.fits, .fits.gz, .tar.gz or a folder), or one table')
    .requiredOption('--out <table>', 'the CSV file to write, or - for standard output')
    .addOption(plotOption()),
).action(extractAction);

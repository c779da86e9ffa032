import { Command, Option } from 'commander';
import { type Flags, optionsOf } from '../flags';
import { withMonitor } from '../monitor';
import { addSyntheticOptions } from '../synthetic-options';
import { checkTableOutput, plotOption, type TableOutput, writeSpectra } from '../table-output';

async function simulateAction(flags: Flags & TableOutput): Promise<void> {
  const { simulate } = await import('@spicule/workflows');
  await checkTableOutput(flags, flags.illumination === undefined ? [] : [flags.illumination]);
  const options = await optionsOf([], flags);
  await writeSpectra(await withMonitor((monitor) => simulate(options, monitor)), flags);
}

export const simulateCommand = addSyntheticOptions(
  new Command('simulate')
    .description('write synthetic spectra of a given population')
    .requiredOption('--out <table>', 'the CSV file to write, or - for standard output')
    .addOption(plotOption())
    .addOption(
      new Option('--noise <kind>', "that of the paper's observation, or none")
        .choices(['iris', 'none'])
        .default('iris'),
    ),
).action(simulateAction);

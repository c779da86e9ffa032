import { withProgress } from '@spicule/terminal';
import { Command, Option } from 'commander';
import { addSyntheticOptions, startSynthetic, type SyntheticOptions } from '../synthetic-options';
import { checkTableOutput, plotOption, type TableOutput, writeSpectra } from '../table-output';

async function simulate(options: SyntheticOptions & TableOutput & { noise: 'iris' | 'none' }): Promise<void> {
  await checkTableOutput(options, options.illumination === undefined ? [] : [options.illumination]);
  const observation = await withProgress(async (progress) => {
    const { parameters, experiment, settings } = await startSynthetic(options, progress);
    const { simulateObservation } = await import('@spicule/inference');
    const { childKey, seedKey } = await import('@spicule/numerics');
    progress.update('Simulating');
    return simulateObservation(experiment, parameters, childKey(seedKey(settings.seed), 'observe'));
  });
  await writeSpectra(observation, options);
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
).action(simulate);

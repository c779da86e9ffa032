import { Command, Option } from 'commander';
import type { Flags } from '../flags';
import { addSyntheticOptions } from '../synthetic-options';
import { addTableOptions, writeTable } from '../table-output';

export const simulateCommand = addSyntheticOptions(
  addTableOptions(
    new Command('simulate')
      .description('write synthetic spectra of a given population')
      .option(
        '--from <dir>',
        'a finished run: draw the population from its posterior, and take its heights, times, pixels, noise and instrument',
      ),
  ).addOption(
    new Option('--noise <kind>', "that of the paper's observation or of --from, or none")
      .choices(['iris', 'none'])
      .default('iris'),
  ),
).action((flags: Flags) => writeTable('simulate', [], flags));

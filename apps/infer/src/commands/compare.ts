import { listOption } from '@spicule/terminal';
import { Command } from 'commander';
import { addFitOptions } from '../fit-options';
import { type Flags, optionsOf } from '../flags';
import { addInputOptions } from '../input-options';
import { withMonitor } from '../monitor';
import { addRunOptions } from './infer';

async function compareAction(paths: string[], flags: Flags): Promise<void> {
  const { compare, requireOut } = await import('@spicule/workflows');
  const options = await optionsOf('compare', paths, flags);
  const out = requireOut(options);
  const result = await withMonitor((monitor) => compare(options, monitor));
  const { formatComparison } = await import('../comparison/format');
  process.stdout.write(formatComparison(result, out));
  if (result.comparison.failed.length > 0) process.exitCode = 1;
}

export const compareCommand = addRunOptions(
  addInputOptions(
    addFitOptions(
      new Command('compare')
        .description('fit several models, rank them, and combine their posteriors')
        .argument('[input...]', 'rasters (.fits, .fits.gz, .tar.gz or a folder), or one table')
        .option('--out <dir>', 'the folder for the results'),
      listOption(
        '--models <list>',
        'built-in models or model files, with commas between (default: paper,extended,two-populations)',
      ),
    ),
  ),
).action(compareAction);

import { Command } from 'commander';
import { addClusterOptions } from '../cluster-options';
import { addComputeOptions } from '../compute-options';
import { addFitOptions } from '../fit-options';
import { type Flags, optionsOf } from '../flags';
import { addInputOptions } from '../input-options';
import { withMonitor } from '../monitor';

async function inferAction(paths: string[], flags: Flags): Promise<void> {
  const { infer, requireOut } = await import('@spicule/workflows');
  const options = await optionsOf('infer', paths, flags);
  const out = requireOut(options);
  const { summary, model } = await withMonitor((monitor) => infer(options, monitor));
  const { formatResults } = await import('../tables');
  process.stdout.write(formatResults({ summary, model }, out));
}

/** The options of every command that makes a run folder. */
export function addRunOptions(command: Command): Command {
  return addComputeOptions(
    addClusterOptions(command)
      .option(
        '--particles <n>',
        "the size of the sampler's population (default: 4000; 2880 for --method paper)",
      )
      .option(
        '--max-simulations <n>',
        'the most simulations that the sampler may run (default: 10,000 + 3 × particles, and more for over 12 parameters; no limit for --method paper)',
      )
      .option('--resume', 'continue the interrupted run in --out')
      .option('--overwrite', 'replace the run in --out'),
  );
}

export const inferCommand = addRunOptions(
  addInputOptions(
    addFitOptions(
      new Command('infer')
        .description('infer the spicule population from IRIS Level 2 files or a table of spectra')
        .argument('[input...]', 'rasters (.fits, .fits.gz, .tar.gz or a folder), or one table')
        .option('--out <dir>', 'the folder for the results'),
    ),
  ),
).action(inferAction);

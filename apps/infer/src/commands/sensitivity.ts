import { Command } from 'commander';
import { type Flags, requestOf } from '../flags';
import { withMonitor } from '../monitor';
import { addRunOptions } from './infer';

async function sensitivityAction(folder: string, flags: Flags): Promise<void> {
  const { requireOut, sensitivity } = await import('@spicule/workflows');
  const [out, request] = [requireOut(flags), await requestOf([], flags)];
  const contrasted = await withMonitor((monitor) => sensitivity(folder, request, monitor));
  const { formatContrast } = await import('../contrast-text');
  process.stdout.write(formatContrast(contrasted, out));
}

export const sensitivityCommand = addRunOptions(
  new Command('sensitivity')
    .description('fit a run again under other priors, in halves of the time, and without its outer heights')
    .argument('<dir>', 'a finished run, whose settings the tests take')
    .option('--out <dir>', 'the folder for the tests, contrast.csv and the report'),
).action(sensitivityAction);

/** The options of `infer` whose defaults or meanings differ here. */
const REWORDED: Record<string, string> = {
  '--particles': "of each test (default: the run's, and at most 1000 for the guided method)",
  '--max-simulations': "of each test (default: the run's)",
  '--resume': 'continue the tests in --out',
  '--overwrite': 'replace the tests in --out',
};
for (const option of sensitivityCommand.options)
  option.description = REWORDED[option.long ?? ''] ?? option.description;

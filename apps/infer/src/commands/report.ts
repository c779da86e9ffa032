import { printable } from '@spicule/terminal';
import { Command } from 'commander';
import { withMonitor } from '../monitor';

async function reportAction(folder: string): Promise<void> {
  const { report } = await import('@spicule/workflows');
  const page = await withMonitor((monitor) => report(folder, monitor));
  process.stdout.write(`Wrote ${printable(page)}, and beside it the figures and the LaTeX table.\n`);
}

export const reportCommand = new Command('report')
  .description("write a run's report, figures, LaTeX table and posterior.nc again")
  .argument('<dir>', 'a finished run, comparison, survey or contrast')
  .action(reportAction);

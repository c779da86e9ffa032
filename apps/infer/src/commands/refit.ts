import { Command } from 'commander';
import { priorOption } from '../fit-options';
import { type Flags, requestOf } from '../flags';
import { withMonitor } from '../monitor';
import { addRunOptions } from './infer';

async function refitAction(folder: string, flags: Flags): Promise<void> {
  const { refit, requireOut } = await import('@spicule/workflows');
  const [out, request] = [requireOut(flags), await requestOf([], flags)];
  const result = await withMonitor((monitor) => refit(folder, request, monitor));
  const { formatResults } = await import('../tables');
  process.stdout.write(formatResults(result, out));
}

export const refitCommand = addRunOptions(
  new Command('refit')
    .description("fit a finished run under other priors, from its simulations; other settings are the run's")
    .argument('<dir>', 'a finished run')
    .option('--out <dir>', 'the folder for the new run')
    .addOption(priorOption()),
).action(refitAction);

import { vacantName } from '@spicule/terminal';
import { Command } from 'commander';
import { type Flags, optionsOf } from '../flags';
import { withMonitor } from '../monitor';
import { addRunOptions } from './infer';

async function demoAction(flags: Flags): Promise<void> {
  const { demo } = await import('@spicule/workflows');
  const out = flags.out ?? (flags.resume || flags.overwrite ? 'spicule-demo' : vacantName('spicule-demo'));
  const options = await optionsOf('demo', [], { ...flags, out });
  const { summary, truth } = await withMonitor((monitor) => demo(options, monitor));
  const { formatResults } = await import('../tables');
  process.stdout.write(formatResults({ summary, model: options.model, truth }, out));
}

export const demoCommand = addRunOptions(
  new Command('demo')
    .description('infer a known population from synthetic spectra, and show the truth beside the posterior')
    .option('--out <dir>', 'the folder for the results (default: a new spicule-demo)'),
).action(demoAction);

import { Command, Option } from 'commander';
import { type Flags, optionsOf } from '../flags';
import { withMonitor } from '../monitor';

async function contrastAction(folders: string[], flags: Flags): Promise<void> {
  const { contrast, requireOut } = await import('@spicule/workflows');
  const options = await optionsOf('contrast', folders, flags);
  const out = requireOut(options);
  const contrasted = await withMonitor((monitor) => contrast(options, monitor));
  const { formatContrast } = await import('../contrast-text');
  process.stdout.write(formatContrast(contrasted, out));
}

export const contrastCommand = new Command('contrast')
  .description('set finished runs side by side, with the ratio of each quantity and its interval')
  .argument('<dir...>', 'finished runs or comparisons; each is set against the first')
  .option('--out <dir>', 'the folder for contrast.csv and the report')
  .addOption(
    new Option(
      '--calibration <choice>',
      'whether the runs share its error (default: auto, which shares it within 30 days and under one illumination)',
    ).choices(['auto', 'shared', 'separate']),
  )
  .option('--overwrite', 'replace the contrast in --out')
  .action(contrastAction);

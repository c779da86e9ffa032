import { join } from 'node:path';
import type { Calibration } from '@spicule/inference';
import { printable } from '@spicule/terminal';
import { Command } from 'commander';
import { addClusterOptions } from '../cluster-options';
import { seedOption } from '../compute-options';
import { type Flags, optionsOf } from '../flags';
import { withMonitor } from '../monitor';

const BARS = ' ▁▂▃▄▅▆▇█';

async function formatCalibration({ trials, coverage }: Calibration): Promise<string> {
  const { alignColumns } = await import('../layout');
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  const rows = Object.entries(coverage).map(([name, { within50, within90, ranks }]) => {
    const histogram = ranks.map((count) => BARS[Math.ceil((8 * count) / Math.max(...ranks))]).join('');
    return [name, percent(within50), percent(within90), `|${histogram}|`];
  });
  const error = percent(Math.sqrt((0.9 * 0.1) / trials.length));
  return (
    alignColumns([['coordinate', 'in 50%', 'in 90%', 'ranks of the truth'], ...rows]) +
    `\nWith ${trials.length} trials, one coordinate's 90% figure has a standard error of ${error}. Flat ranks are right;\n` +
    'a U means intervals that are too narrow, a hump too wide, and a slope a bias.\n'
  );
}

async function calibrateAction(folder: string, flags: Flags): Promise<void> {
  const { RUN_FILES } = await import('@spicule/runs');
  const { calibrate } = await import('@spicule/workflows');
  const options = await optionsOf('calibrate', [], flags);
  const text = await formatCalibration(await withMonitor((monitor) => calibrate(folder, options, monitor)));
  process.stdout.write(`${text}The trials are in ${printable(join(folder, RUN_FILES.calibration))}\n`);
}

export const calibrateCommand = addClusterOptions(new Command('calibrate'))
  .description("test a run's error bars, by whole runs on synthetic observations like its own")
  .argument('<dir>', 'a finished run')
  .option('--trials <n>', 'how many to add; each is a whole run (default: 20)')
  .addOption(seedOption())
  .option('--workers <n>', 'trials at once (default: one for each core)')
  .option('--backend <name>', "what simulates (default: the run's; on a queue, each worker's best)")
  .option('--illumination <file>', "the run's illumination, if it has moved")
  .option('--surrogate <dir>', "the run's surrogate, if it has moved")
  .action(calibrateAction);

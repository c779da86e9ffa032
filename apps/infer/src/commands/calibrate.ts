import { join } from 'node:path';
import type { Calibration } from '@spicule/inference';
import type { Platform } from '@spicule/runs';
import { printable, wholeNumber } from '@spicule/terminal';
import { Command } from 'commander';
import { resolveBackend } from '../auto-backend';
import { addClusterOptions, type ClusterOptions, withCluster } from '../cluster-options';
import { type ComputeOptions, seedOption, startCompute } from '../compute-options';
import { exitOnSignal } from '../signals';

const BARS = ' ▁▂▃▄▅▆▇█';

async function formatCalibration({ trials, coverage }: Calibration): Promise<string> {
  const { alignColumns } = await import('../tables');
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

async function calibrateRun(
  folder: string,
  options: ComputeOptions & ClusterOptions & { trials: number },
): Promise<void> {
  const { InputError } = await import('@spicule/messages');
  const { lockFolder, platformHere, readRun, RUN_FILES, writeJsonFile } = await import('@spicule/runs');
  const { chooseBackend } = await import('@spicule/inference');
  const { calibrate } = await import('../jobs/calibration');
  const run = await readRun(folder);
  const path = join(folder, RUN_FILES.calibration);
  const text = await withCluster(options, async (progress, { cluster, backend = run.record.backend }) => {
    const chosen = await resolveBackend(
      { backend, workers: options.workers, queue: options.queue },
      progress,
    );
    const settings = { ...run.record, backend: chooseBackend(chosen) };
    const { illumination, surrogate } = run.record;
    const sources = { illumination: illumination ?? undefined, surrogate: surrogate ?? undefined };
    const { source, device, illuminationSha256 } = await startCompute(
      { ...sources, ...options },
      settings,
      progress,
      run.observation,
    );
    if (illuminationSha256 !== run.record.illuminationSha256) {
      throw new InputError(
        `The run in ${folder} used another illumination.`,
        'Give its table with --illumination.',
      );
    }
    const release = lockFolder(folder);
    const endWatch = exitOnSignal(async () => {
      await cluster?.close();
      progress.stop();
      release();
    });
    const platforms = new Map<string, Platform>();
    cluster?.events.on('answer', (platform) => platforms.set(JSON.stringify(platform), platform));
    let latest: Calibration | undefined;
    try {
      const { trials: count, seed = 1, workers } = options;
      // Saved after every trial, so that stopping early loses little.
      const onTrial = (calibration: Calibration): void => writeJsonFile(path, (latest = calibration));
      await calibrate(
        { ...run, record: settings },
        { source, count, seed, workers, cluster, progress, onTrial },
      );
      const { describePlatforms } = await import('../platforms');
      progress.annotate();
      if (cluster)
        progress.note(describePlatforms([...platforms.values()], platformHere(settings.backend, device)));
      const { reportOrWarn } = await import('../reporting');
      await reportOrWarn(folder, progress);
    } finally {
      endWatch();
      release();
    }
    return latest ? formatCalibration(latest) : '';
  });
  process.stdout.write(`${text}The trials are in ${printable(path)}\n`);
}

export const calibrateCommand = addClusterOptions(new Command('calibrate'))
  .description("test a run's error bars, by whole runs on synthetic observations like its own")
  .argument('<dir>', 'a finished run')
  .option('--trials <n>', 'how many; each is a whole run', wholeNumber(1, 10_000), 20)
  .addOption(seedOption())
  .option('--workers <n>', 'trials at once (default: one for each core)', wholeNumber(1, 1024))
  .option('--backend <name>', "what simulates (default: the run's; on a queue, each worker's best)")
  .option('--illumination <file>', "the run's illumination, if it has moved")
  .option('--surrogate <dir>', "the run's surrogate, if it has moved")
  .action(calibrateRun);

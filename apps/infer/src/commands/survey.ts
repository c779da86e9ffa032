import { listOption } from '@spicule/terminal';
import { Command } from 'commander';
import { addFitOptions } from '../fit-options';
import { type Flags, optionsOf } from '../flags';
import { addInputOptions } from '../input-options';
import { withMonitor } from '../monitor';
import { addRunOptions } from './infer';

async function surveyAction(
  paths: string[],
  { dryRun, ...flags }: Flags & { dryRun?: boolean },
): Promise<void> {
  const { rehearseSurvey, requireOut, survey } = await import('@spicule/workflows');
  const { formatRehearsal, formatSurvey } = await import('../survey-text');
  const options = await optionsOf('survey', paths, flags);
  if (dryRun) {
    process.stdout.write(formatRehearsal(await withMonitor((monitor) => rehearseSurvey(options, monitor))));
    return;
  }
  const result = await withMonitor((monitor) => survey(options, monitor));
  process.stdout.write(formatSurvey(result, requireOut(options)));
  if (!result.rows.some(({ status }) => status === 'done')) process.exitCode ??= 2;
}

export const surveyCommand = addRunOptions(
  addInputOptions(
    addFitOptions(
      new Command('survey')
        .description('fit many observations with the same settings, and tabulate the results')
        .argument('[input...]', 'folders, files, archives, patterns, or a .txt file that lists them')
        .option('--out <dir>', 'the folder for the runs, survey.csv and report.html')
        .option('--dry-run', 'only list what would be fitted or skipped, and the time to expect')
        .addOption(
          listOption('--models <list>', 'compare these models on each observation, as `compare` does'),
        )
        .option('--split <minutes>', 'cut each observation into parts of this length'),
    ),
  ),
).action(surveyAction);

/** The options of `infer` that mean something else for many runs. */
const REWORDED: Record<string, string> = {
  '--queue': 'fit on the workers of this Redis server, as in redis://node1:6379',
  '--workers': 'runs at once; with --queue, files read at once (default: one for each core)',
  '--seed': "with each observation's spectra, it gives that run's seed (default: 1)",
  '--resume': 'has no effect: a survey always continues',
  '--overwrite': 'fit the inputs again; with other settings, they must be all that the survey has',
};
for (const option of surveyCommand.options)
  option.description = REWORDED[option.long ?? ''] ?? option.description;

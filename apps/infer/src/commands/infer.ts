import { join, resolve } from 'node:path';
import { wholeNumber } from '@spicule/terminal';
import { Command, Option } from 'commander';
import { resolveBackend } from '../auto-backend';
import { addComputeOptions, startCompute } from '../compute-options';
import { addClusterOptions, type ClusterOptions, withCluster } from '../cluster-options';
import { addFitOptions, type FitFlags, readingOf, settleFit, spectraToFit } from '../fit-options';
import { addInputOptions, protectInputs, readInputs } from '../input-options';

type Flags = FitFlags & ClusterOptions & { resume?: boolean; overwrite?: boolean };

async function infer(paths: string[], flags: Flags): Promise<void> {
  const { InputError } = await import('@spicule/messages');
  const { RUN_FILES } = await import('@spicule/runs');
  const { earlierRun, withStoredSettings } = await import('../earlier-run');
  const given = await settleFit(flags);
  const inputs = paths.length > 0 ? paths : (given.inputs ?? []);
  const { out } = given;
  const earlier = given.resume && out ? earlierRun(out) : undefined;
  if (inputs.length === 0 && !earlier)
    throw new InputError(
      'No input was given.',
      'Name IRIS rasters or a table: spicule infer raster.fits --out run',
    );
  if (!out) throw new InputError('No folder was given for the results.', 'Add --out DIR.');
  const options = earlier ? withStoredSettings(earlier, given) : given;

  const { summary, record } = await withCluster(options, async (progress, { cluster, backend }) => {
    const { completeSettings } = await import('@spicule/inference');
    const { runIntoFolder } = await import('../run');
    const { observation, notes } = earlier
      ? await readInputs([join(out, RUN_FILES.observation)], { wavelengths: 'vacuum' }, progress)
      : await readInputs(
          inputs,
          { ...options, ...(await spectraToFit(options, (note) => progress.note(`note: ${note}`))) },
          progress,
        );
    if (options.overwrite)
      await protectInputs(
        inputs,
        Object.values(RUN_FILES).map((name) => join(out, name)),
      );
    const chosen = await resolveBackend({ ...options, out, backend }, progress);
    const settings = completeSettings({ ...options, backend: chosen });
    const compute = await startCompute(options, settings, progress, observation);
    const origin = { inputs: inputs.map((path) => resolve(path)), reading: readingOf(options), notes };
    return runIntoFolder(
      { observation, origin, options: { ...options, out }, settings, compute, cluster },
      progress,
    );
  });
  const { formatResults } = await import('../tables');
  process.stdout.write(formatResults(summary, out));
  const { comparisonAdvice } = await import('../comparison/advice');
  process.stdout.write(comparisonAdvice(out, record));
}

/** The options of every command that makes a run folder. */
export function addRunOptions(command: Command): Command {
  return addComputeOptions(
    addClusterOptions(command)
      .option(
        '--particles <n>',
        "the size of the sampler's population (default: 4000; 2880 for --method paper)",
        wholeNumber(1, 100_000),
      )
      .option(
        '--max-simulations <n>',
        'the most simulations that the sampler may run (default: 10,000 + 3 × particles, and more for over 12 parameters; no limit for --method paper)',
        wholeNumber(1, 1e9),
      )
      .addOption(new Option('--resume', 'continue the interrupted run in --out').conflicts('overwrite'))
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
).action(infer);

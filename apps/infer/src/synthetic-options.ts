import type { Experiment, RunSettings } from '@spicule/inference';
import type { Parameters } from '@spicule/model';
import { type Progress, wholeNumber } from '@spicule/terminal';
import { type Command, Option } from 'commander';
import { addComputeOptions, type Compute, type ComputeOptions, startCompute } from './compute-options';
import { modelOption } from './fit-options';

/** What `addSyntheticOptions` adds. */
export interface SyntheticOptions extends ComputeOptions {
  theta?: string;
  model?: string;
  lines?: 'k' | 'hk';
  psf?: 'iris' | 'none';
  heights?: string;
  profiles: number;
}

/** The options of every command that simulates a given population. */
export function addSyntheticOptions(command: Command): Command {
  return addComputeOptions(
    command
      .option(
        '--theta <list>',
        "parameters, such as density=1,width=0.04; those left out are the example's, or off",
      )
      .addOption(modelOption())
      .addOption(
        new Option('--lines <lines>', 'Mg II k alone (the default), or k and then h').choices(['k', 'hk']),
      )
      .addOption(
        new Option(
          '--psf <name>',
          "blur by the core of IRIS's point-spread function (default: none)",
        ).choices(['iris', 'none']),
      )
      .option(
        '--heights <list>',
        "heights above the limb: 4.6,6.6 in arcsec, or 3.3Mm,4.73Mm (default: the paper's five)",
      )
      .option('--profiles <n>', 'profiles at each height', wholeNumber(1, 500_000), 250),
  );
}

/** @param given values for some of the parameters; by default those of `--theta` */
export async function startSynthetic(
  options: SyntheticOptions & { noise?: 'iris' | 'none' },
  progress: Pick<Progress, 'update' | 'note'>,
  given?: Record<string, number>,
): Promise<{ parameters: Parameters; experiment: Experiment; settings: RunSettings; compute: Compute }> {
  const { DEFAULT_HEIGHTS, heightsInMm, parseHeights } = await import('@spicule/io');
  const { completeSettings, IRIS_BLUR, IRIS_NOISE, NO_NOISE, paperExperiment } =
    await import('@spicule/inference');
  const { LINES, parseValues, truthOf } = await import('@spicule/model');
  const { readModel } = await import('@spicule/runs');
  const { model, parameters } = truthOf(given ?? parseValues(options.theta ?? ''), readModel(options.model));
  const heightsMm = heightsInMm(
    options.heights === undefined ? DEFAULT_HEIGHTS : parseHeights(options.heights),
  );
  const settings = completeSettings({ ...options, model });
  const { profiles, lines } = options;
  const seen = lines === 'hk' ? { wavelengthsA: LINES.map(({ restA }) => restA) } : undefined;
  const compute = await startCompute(options, settings, progress, seen);
  const noise = options.noise === 'none' ? NO_NOISE : IRIS_NOISE;
  const instrument = options.psf === 'iris' ? IRIS_BLUR : undefined;
  const experiment = paperExperiment(compute.source, {
    model,
    heightsMm,
    profiles,
    lines,
    noise,
    instrument,
  });
  return { parameters, experiment, settings, compute };
}

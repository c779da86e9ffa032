import { InputError, setting } from '@spicule/messages';
import type { Run } from '@spicule/runs';
import type { Monitor } from '../monitor';
import { type Compute, type ComputeOptions, startCompute } from './compute';

/** Starts the back end of `run.record` with the run's own light, whose files may have moved to where the options say. */
export async function startComputeOfRun(
  folder: string,
  { record, observation }: Pick<Run, 'record' | 'observation'>,
  options: ComputeOptions,
  monitor: Monitor,
): Promise<Compute> {
  const { illumination = record.illumination ?? undefined, surrogate = record.surrogate ?? undefined } =
    options;
  const compute = await startCompute({ ...options, illumination, surrogate }, record, monitor, observation);
  if (compute.illuminationSha256 === record.illuminationSha256) return compute;
  throw new InputError(
    `The run in ${folder} used another illumination.`,
    `Give its table with ${setting('illumination')}.`,
  );
}

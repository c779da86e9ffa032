import {
  compareRuns,
  type Comparison,
  type ComparisonResult,
  type RunResult,
  type RunSettings,
} from '@spicule/inference';
import type { Model } from '@spicule/model';
import type { Monitor } from '../monitor';

/** With each model that was fitted, in the order in which they were given. */
export type Compared = ComparisonResult & { runs: { model: Model; result: RunResult }[] };

/** Fits the models in turn. One that fails is named in the result, unless they all do. */
export async function fitEach<Fit extends { settings: RunSettings }>(
  all: Fit[],
  monitor: Monitor,
  perform: (fit: Fit, monitor: Monitor) => Promise<RunResult>,
): Promise<Compared> {
  const runs: Compared['runs'] = [];
  const failed: Comparison['failed'] = [];
  const errors: unknown[] = [];
  for (const [index, fit] of all.entries()) {
    const { model } = fit.settings;
    const update: Monitor['update'] = (stage, share) =>
      monitor.update(
        `${model.name} (${index + 1} of ${all.length}): ${stage}`,
        share && (index + share) / all.length,
      );
    try {
      runs.push({ model, result: await perform(fit, { ...monitor, update }) });
    } catch (error) {
      errors.push(error);
      failed.push({ name: model.name, cause: (error as Error).message.replaceAll('\n', ' ') });
    }
  }
  if (runs.length === 0) throw errors[0];
  return { ...compareRuns(runs, failed), runs };
}

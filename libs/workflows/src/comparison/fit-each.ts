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

/** The runs say the same of their common input, so each thing is said once. */
function withoutRepeats(monitor: Monitor): Monitor {
  const said = new Set<string>();
  const once = (say: (text: string) => void) => (text: string) => {
    if (!said.has(text)) say(text);
    said.add(text);
  };
  return { ...monitor, note: once(monitor.note), inform: once(monitor.inform) };
}

/** Fits the models in turn. One that fails is named in the result, unless they all do. */
export async function fitEach(
  all: RunSettings[],
  monitor: Monitor,
  fit: (settings: RunSettings, monitor: Monitor) => Promise<RunResult>,
): Promise<Compared> {
  const runs: Compared['runs'] = [];
  const failed: Comparison['failed'] = [];
  const errors: unknown[] = [];
  const shared = withoutRepeats(monitor);
  for (const [index, settings] of all.entries()) {
    const { model } = settings;
    const update: Monitor['update'] = (stage, share) =>
      monitor.update(
        `${model.name} (${index + 1} of ${all.length}): ${stage}`,
        share && (index + share) / all.length,
      );
    try {
      runs.push({ model, result: await fit(settings, { ...shared, update }) });
    } catch (error) {
      errors.push(error);
      failed.push({ name: model.name, cause: (error as Error).message.replaceAll('\n', ' ') });
    }
  }
  if (runs.length === 0) throw errors[0];
  return { ...compareRuns(runs, failed), runs };
}

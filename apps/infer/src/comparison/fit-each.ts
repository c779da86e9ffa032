import {
  compareRuns,
  type Comparison,
  type ComparisonResult,
  type RunResult,
  type RunSettings,
} from '@spicule/inference';

/** One model's place in the progress of them all. */
export interface Turn {
  label: string;
  overall(share: number): number;
}

/** Fits the models in turn. One that fails is named in the result, unless they all do. */
export async function fitEach(
  all: RunSettings[],
  fit: (settings: RunSettings, turn: Turn) => Promise<RunResult>,
): Promise<ComparisonResult> {
  const runs: Parameters<typeof compareRuns>[0] = [];
  const failed: Comparison['failed'] = [];
  const errors: unknown[] = [];
  for (const [index, settings] of all.entries()) {
    const { model } = settings;
    try {
      const label = `${model.name} (${index + 1} of ${all.length})`;
      runs.push({
        model,
        result: await fit(settings, { label, overall: (share) => (index + share) / all.length }),
      });
    } catch (error) {
      errors.push(error);
      failed.push({ name: model.name, cause: (error as Error).message.replaceAll('\n', ' ') });
    }
  }
  if (runs.length === 0) throw errors[0];
  return compareRuns(runs, failed);
}

// A survey's options, and those of them that must be the same for all its runs.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { completeSettings, type RunSettings, surrogateFile } from '@spicule/inference';
import { parseHeightChoice } from '@spicule/io';
import { InputError, setting } from '@spicule/messages';
import { changedValues, type SurveyEntry, type SurveyRow } from '@spicule/runs';
import { version } from '../../../../package.json';
import { type ModelPlan, planComparison } from '../comparison/plan';
import { startCompute } from '../machine/compute';
import { costCaution } from '../machine/estimate';
import type { Monitor } from '../monitor';
import { readingOf } from '../settings/reading';
import type { Options } from '../settings/options';

export type SurveyOptions = Options & {
  /** The models to compare, each with its priors. */
  compared?: ModelPlan[];
};
export type SurveySettings = SurveyEntry['settings'];

export function surveyOptions(options: Options): SurveyOptions {
  return { ...options, compared: options.models && planComparison(options) };
}

export function settingsByModel(options: SurveyOptions, backend: string): RunSettings[] {
  return (options.compared ?? [{}]).map((choice) => completeSettings({ ...options, ...choice, backend }));
}

/** It also finds what is wrong with the options, before every run fails of it. */
export async function surveySettings(options: SurveyOptions, monitor: Monitor): Promise<SurveySettings> {
  const { heights, surrogate, split, compared } = options;
  if (heights !== undefined) parseHeightChoice(heights);
  const [settings] = settingsByModel(options, 'wasm');
  const caution = costCaution(settings);
  if (caution) monitor.note(`${caution} A dry run estimates the time.`);
  const { illuminationSha256 } = await startCompute(options, settings, monitor);
  const surrogateSha256 =
    surrogate &&
    createHash('sha256')
      .update(readFileSync(surrogateFile(surrogate)))
      .digest('hex');
  // Back ends differ only in their random numbers, so they may be mixed.
  const shared = { ...settings, backend: undefined, ...readingOf(options), split, compared };
  return JSON.parse(
    JSON.stringify({ programVersion: version, ...shared, illuminationSha256, surrogateSha256 }),
  );
}

/** Failed rows do not count, so that a mistaken option can simply be corrected. */
export function checkSameSettings(folder: string, rows: SurveyRow[], settings: SurveySettings): void {
  const other = rows.find((row) => row.status === 'done' && !isDeepStrictEqual(row.settings, settings));
  if (!other) return;
  const changes = changedValues(other.settings, settings);
  throw new InputError(
    `The survey in ${folder} fitted ${other.name} with other settings: ${changes.join('; ')}.`,
    `Repeat the original options, choose another ${setting('out')}, or give all its inputs with ${setting('overwrite')} to fit everything again.`,
  );
}

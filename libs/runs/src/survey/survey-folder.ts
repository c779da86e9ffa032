// A survey's folder. Each observation has a folder in it that says all about itself, so surveys join by moving folders.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Estimate,
  modelFolder,
  type RankedModel,
  type Summary,
  summarySchema,
} from '@spicule/inference';
import { limbPlaceSchema } from '@spicule/instrument';
import { fileContentSchema } from '@spicule/io';
import { quote } from '@spicule/messages';
import { z } from 'zod';
import { isComparison, readRanking } from '../comparison';
import { formatJson, readJsonFile, writeJsonFile } from '../json-file';
import { removeResult } from '../folder/contents';
import { removeIfEmpty, writeFiles } from '../folder/ledger';
import { hasRecord } from '../folder/marks';
import { ENTRY_FILE, REPORT_FILES, RUN_FILES, SURVEY_FILES } from '../folder/names';
import { readRecord } from '../read-run';

const entry = z.object({
  formatVersion: z.literal(1),
  status: z.enum(['unfinished', 'done', 'failed']),
  /** Why it failed; or, if it is done, why the result is of files that have changed since. */
  cause: z.string().optional(),
  /** Of the observation's data, and of the part of it that was taken. */
  identity: z.string(),
  files: z.array(z.string()),
  /** Of the files' paths, sizes and times when their spectra were last read. */
  stamp: z.string().optional(),
  /** As the setting of that name takes them. */
  minutes: z.string().optional(),
  /** Of the first exposure, or the start of the part, in ISO 8601. */
  date: z.string().optional(),
  place: limbPlaceSchema.optional(),
  seed: z.int().optional(),
  /** All that must be the same throughout a survey. */
  settings: z.record(z.string(), z.unknown()),
});
export type SurveyEntry = z.infer<typeof entry>;

export interface SurveyRow extends SurveyEntry {
  /** Of its folder. */
  name: string;
  /** Parameters and derived quantities. Empty unless it is done. */
  estimates: Record<string, Estimate>;
  quote?: Summary['quote'];
  warnings: string[];
  hasReport: boolean;
  /** It failed under some of its models only. */
  partial?: boolean;
  /** If models were compared, the most probable. */
  bestModel?: Pick<RankedModel, 'name' | 'probability'>;
}

/** A run whose summary has been deleted counts as unfinished. */
export function readSurveyRow(survey: string, name: string): SurveyRow {
  const folder = join(survey, name);
  const remedy = `Delete ${folder}, and the survey fits that observation again.`;
  const stored = readJsonFile(join(folder, ENTRY_FILE), entry, remedy);
  const row = { ...stored, name, estimates: {}, warnings: [], hasReport: false };
  if (stored.status !== 'done') return row;
  if (!existsSync(join(folder, RUN_FILES.summary))) return { ...row, status: 'unfinished' };
  const ranking = isComparison(folder) ? readRanking(folder) : undefined;
  const failedModels = ranking?.failed.map(
    (model) => `The model ${quote(model.name)} could not be fitted: ${model.cause}`,
  );
  // The others' probabilities would pass for those of the whole comparison.
  if (failedModels?.length) return { ...row, status: 'failed', cause: failedModels.join(' '), partial: true };
  const {
    parameters,
    derived,
    quote: quoted,
    models,
    warnings,
  } = readJsonFile(join(folder, RUN_FILES.summary), summarySchema, remedy);
  const [best] = ranking?.models ?? models ?? [];
  // A table's date and place are known only once it has been read.
  const run = ranking ? join(folder, modelFolder(ranking.models[0].name)) : folder;
  const seen = stored.date === undefined && hasRecord(run, RUN_FILES.record) && readRecord(run).observation;
  return {
    ...row,
    ...(seen && { date: seen.start, place: limbPlaceSchema.parse(seen) }),
    estimates: { ...parameters, ...derived },
    quote: quoted,
    warnings: [...new Set(warnings.map(({ code }) => code))],
    hasReport: existsSync(join(folder, REPORT_FILES.page)),
    ...(best && { bestModel: best }),
  };
}

export function readSurveyRows(survey: string): SurveyRow[] {
  return (existsSync(survey) ? readdirSync(survey) : [])
    .filter((name) => existsSync(join(survey, name, ENTRY_FILE)))
    .map((name) => readSurveyRow(survey, name));
}

export function writeSurveyEntry(survey: string, name: string, content: SurveyEntry): void {
  writeJsonFile(join(survey, name, ENTRY_FILE), entry.parse(content));
}

/** With its result. Its folder goes too, if it holds nothing else. */
export function removeSurveyEntry(survey: string, name: string): void {
  writeSurveyEntry(survey, name, { ...readSurveyRow(survey, name), status: 'unfinished' });
  removeResult(join(survey, name));
  rmSync(join(survey, name, ENTRY_FILE));
  removeIfEmpty(join(survey, name));
}

const index = z.object({
  formatVersion: z.literal(1),
  files: z.record(
    z.string(),
    z.object({ bytes: z.number(), modifiedMs: z.number(), content: fileContentSchema }),
  ),
});
/** What each input held, by its path, when it had that size and time. */
export type FileIndex = z.infer<typeof index>['files'];

export function readFileIndex(survey: string): FileIndex {
  if (!hasRecord(survey, SURVEY_FILES.index)) return {};
  const remedy = 'Replace its content with {"formatVersion":1,"files":{}}.';
  return readJsonFile(join(survey, SURVEY_FILES.index), index, remedy).files;
}

export function writeFileIndex(survey: string, files: FileIndex): void {
  writeFiles(survey, { [SURVEY_FILES.index]: formatJson({ formatVersion: 1, files }, 0) });
}

// A survey's folder. Each observation has a folder in it that says all about itself, so surveys join by moving folders.
import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Estimate, type RankedModel, summarySchema } from '@spicule/inference';
import { fileContentSchema, limbPlaceSchema } from '@spicule/io';
import { InputError } from '@spicule/messages';
import { z } from 'zod';
import { isComparison, readRanking } from '../comparison';
import { readJsonFile, writeJsonFile } from '../json-file';
import { REPORT_FILES, RUN_FILES } from '../read-run';

export const SURVEY_FILES = {
  /** Marks the folder as a survey's, and saves reading the inputs' headers again. */
  index: 'survey.json',
  table: 'survey.csv',
  netcdf: 'survey.nc',
  page: REPORT_FILES.page,
};
const ENTRY_FILE = 'survey-entry.json';

const entry = z.object({
  formatVersion: z.literal(1),
  status: z.enum(['unfinished', 'done', 'failed']),
  cause: z.string().optional(),
  /** Of the observation's data, and of the part of it that was taken. */
  identity: z.string(),
  files: z.array(z.string()),
  /** As for --minutes. */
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
  warnings: string[];
  hasReport: boolean;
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
  const { parameters, derived, warnings } = readJsonFile(
    join(folder, RUN_FILES.summary),
    summarySchema,
    remedy,
  );
  return {
    ...row,
    estimates: { ...parameters, ...derived },
    warnings: [...new Set(warnings.map(({ code }) => code))],
    hasReport: existsSync(join(folder, REPORT_FILES.page)),
    ...(isComparison(folder) && { bestModel: readRanking(folder).models[0] }),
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

/** Its folder goes too, if it holds nothing else. */
export function removeSurveyEntry(survey: string, name: string): void {
  rmSync(join(survey, name, ENTRY_FILE));
  if (readdirSync(join(survey, name)).length === 0) rmdirSync(join(survey, name));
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

/** Refuses a folder in which a survey would replace other results. */
export function readFileIndex(survey: string): FileIndex {
  const path = join(survey, SURVEY_FILES.index);
  if (existsSync(path))
    return readJsonFile(path, index, 'Replace its content with {"formatVersion":1,"files":{}}.').files;
  const taken = [...Object.values(SURVEY_FILES), RUN_FILES.record].find((name) =>
    existsSync(join(survey, name)),
  );
  if (taken === undefined) return {};
  throw new InputError(`${survey} has a ${taken}, and is not a survey's folder.`, 'Choose another --out.');
}

export function writeFileIndex(survey: string, files: FileIndex): void {
  writeJsonFile(join(survey, SURVEY_FILES.index), { formatVersion: 1, files }, 0);
}

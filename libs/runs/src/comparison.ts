// The folder of `spicule compare`: a run folder for each model, and beside them what they say together.
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Comparison,
  type ComparisonResult,
  comparisonSchema,
  modelFolder,
  summarySchema,
} from '@spicule/inference';
import { writeFileAtomic } from '@spicule/io';
import { InputError } from '@spicule/messages';
import { readJsonFile, writeJsonFile } from './json-file';
import { readRun, REPORT_FILES, type Run, RUN_FILES } from './read-run';
import { formatPosterior } from './write-run';

export const COMPARISON_FILE = 'comparison.json';

/** `runs` are in the order of `comparison.models`. */
export interface StoredComparison extends Omit<ComparisonResult, 'posterior'> {
  runs: Run[];
}

export const isComparison = (folder: string): boolean => existsSync(join(folder, COMPARISON_FILE));

const OWN_FILES = [
  COMPARISON_FILE,
  RUN_FILES.posterior,
  RUN_FILES.summary,
  REPORT_FILES.page,
  REPORT_FILES.table,
];

/** Refuses a folder whose files a comparison would replace unasked, and clears those of one to be replaced. */
export function claimComparison(
  folder: string,
  models: string[],
  existing: 'refuse' | 'resume' | 'overwrite',
): void {
  const has = (name: string): boolean => existsSync(join(folder, name));
  if (has(RUN_FILES.record))
    throw new InputError(`${folder} holds a run of one model.`, 'Choose another --out.');
  if (existing === 'overwrite')
    return OWN_FILES.forEach((name) => rmSync(join(folder, name), { force: true }));
  const begun = isComparison(folder) || models.some((name) => has(join(modelFolder(name), RUN_FILES.record)));
  if (begun && existing === 'refuse')
    throw new InputError(
      `${folder} holds a comparison.`,
      'Add --resume to finish it or to add models, or --overwrite to start again.',
    );
  const taken = OWN_FILES.find(has);
  if (taken && !begun)
    throw new InputError(
      `${folder} already has a ${taken}, which a comparison would replace.`,
      'Choose another --out, or add --overwrite.',
    );
}

export function writeComparison(folder: string, result: ComparisonResult): void {
  writeJsonFile(join(folder, COMPARISON_FILE), result.comparison);
  writeFileAtomic(join(folder, RUN_FILES.posterior), formatPosterior(result.posterior));
  writeJsonFile(join(folder, RUN_FILES.summary), result.summary);
}

const REMEDY = 'Repeat `spicule compare` with --resume, which writes it again.';

export const readRanking = (folder: string): Comparison =>
  readJsonFile(join(folder, COMPARISON_FILE), comparisonSchema, REMEDY);

export async function readComparison(folder: string): Promise<StoredComparison> {
  const stored = readRanking(folder);
  return {
    comparison: stored,
    summary: readJsonFile(join(folder, RUN_FILES.summary), summarySchema, REMEDY),
    runs: await Promise.all(stored.models.map(({ name }) => readRun(join(folder, modelFolder(name))))),
  };
}

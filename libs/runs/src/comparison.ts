// The folder of `spicule compare`: a run folder for each model, and beside them what they say together.
import { join } from 'node:path';
import {
  type Comparison,
  type ComparisonResult,
  comparisonSchema,
  modelFolder,
  summarySchema,
} from '@spicule/inference';
import { setting } from '@spicule/messages';
import { removeFiles, writeFiles } from './folder/ledger';
import { hasRecord } from './folder/marks';
import { COMPARISON_FILE, filesOf, RUN_FILES } from './folder/names';
import { formatJson, readJsonFile } from './json-file';
import { formatPosterior } from './posterior-table';
import { readRun, type Run } from './read-run';

/** `runs` are in the order of `comparison.models`. */
export interface StoredComparison extends Omit<ComparisonResult, 'posterior'> {
  runs: Run[];
}

export const isComparison = (folder: string): boolean => hasRecord(folder, COMPARISON_FILE);

/** An earlier ranking goes first, with its report, so that a kill never leaves some of each. */
export function writeComparison(folder: string, { comparison, posterior, summary }: ComparisonResult): void {
  removeFiles(folder, filesOf('comparison'));
  writeFiles(folder, {
    [COMPARISON_FILE]: formatJson(comparison),
    [RUN_FILES.posterior]: formatPosterior(posterior),
    [RUN_FILES.summary]: formatJson(summary),
  });
}

const REMEDY = `Repeat \`spicule compare\` with ${setting('resume')}, which writes it again.`;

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

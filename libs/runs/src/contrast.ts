// The folder of `spicule contrast` and `spicule sensitivity`. It names its runs, and all else in it follows from them.
import { join, resolve } from 'node:path';
import {
  type Contrast,
  type ContrastedRun,
  contrastRuns,
  diagnosticsSchema,
  estimatesOf,
  modelFolder,
  shiftSd,
} from '@spicule/inference';
import { quantityOf } from '@spicule/model';
import { z } from 'zod';
import { isComparison, readRanking } from './comparison';
import { formatCsv } from './csv';
import { CONTRAST_FILES, RUN_FILES } from './folder/names';
import { readJsonFile } from './json-file';
import { readRecord, readResults } from './read-run';
import type { RunRecord } from './settings';

export const CALIBRATION_CHOICES = ['auto', 'shared', 'separate'] as const;

/** contrast.json */
const contrastPlan = z.object({
  formatVersion: z.literal(1),
  calibration: z.enum(CALIBRATION_CHOICES),
  /** The first is the reference. */
  runs: z
    .array(
      z.object({
        name: z.string(),
        /** From the contrast's own, with forward slashes. */
        folder: z.string(),
        /** Marks a test of the reference, by `sensitivity`. */
        test: z.object({ words: z.string(), hasFewerSpectra: z.boolean() }).optional(),
      }),
    )
    .min(2),
});
export type ContrastPlan = z.infer<typeof contrastPlan>;

export type NamedRun = ContrastedRun & Pick<ContrastPlan['runs'][number], 'test'> & { record: RunRecord };

export interface Contrasted {
  reference: NamedRun;
  others: (NamedRun & { contrast: Contrast })[];
}

/** A comparison gives its combined posterior, with the record and the priors of its most probable model. */
export function readNamedRun(folder: string, name: string): NamedRun {
  const run = isComparison(folder) ? join(folder, modelFolder(readRanking(folder).models[0].name)) : folder;
  const [record, results] = [readRecord(run), readResults(folder)];
  const remedy = 'Restore the file from a copy, or fit the run again.';
  const { priors } = readJsonFile(
    join(run, RUN_FILES.diagnostics),
    diagnosticsSchema.pick({ priors: true }),
    remedy,
  );
  return { name, record, priors, ...results };
}

export const readContrastPlan = (folder: string): ContrastPlan =>
  readJsonFile(join(folder, CONTRAST_FILES.plan), contrastPlan, 'Repeat the command that wrote it.');

/** @param folder where the plan's paths start */
export function contrastOf({ runs, calibration }: ContrastPlan, folder: string): Contrasted {
  const [reference, ...others] = runs.map((run) => ({
    ...readNamedRun(resolve(folder, run.folder), run.name),
    test: run.test,
  }));
  return {
    reference,
    others: others.map((other) => {
      const contrast = contrastRuns(reference, other, calibration);
      return {
        ...other,
        contrast: { ...contrast, overlapping: contrast.overlapping || Boolean(other.test) },
      };
    }),
  };
}

const LEVELS = ['q05', 'q50', 'q95'] as const;

/** contrast.csv, with one quantity of one run a row. */
export function formatContrastCsv({ reference, others }: Contrasted): string {
  const ofReference = estimatesOf(reference.summary);
  const header = [
    ...['quantity', 'unit', 'run', 'reference'],
    ...['ratio', 'difference'].flatMap((kind) => LEVELS.map((level) => `${kind}_${level}`)),
    ...['probability_greater', 'shift_sd'],
    ...['run', 'reference'].flatMap((kind) => LEVELS.map((level) => `${kind}_${level}`)),
    ...['calibration', 'spectra', 'warnings'],
  ];
  const rows = others.flatMap(({ name: run, summary, contrast }) =>
    Object.entries(contrast.quantities).map(([name, { ratio, difference, probabilityGreater }]) => {
      const estimate = estimatesOf(summary)[name];
      const warnings = new Set([...reference.summary.warnings, ...summary.warnings].map(({ code }) => code));
      return [
        ...[name, quantityOf(name, reference.record.model).unit ?? '', run, reference.name],
        ...[ratio, difference].flatMap((interval) => LEVELS.map((level) => interval?.[level] ?? NaN)),
        ...[probabilityGreater, shiftSd(ofReference[name], estimate)],
        ...[estimate, ofReference[name]].flatMap((interval) => LEVELS.map((level) => interval[level])),
        ...[contrast.calibration, contrast.overlapping ? 'overlapping' : 'separate', [...warnings].join(' ')],
      ];
    }),
  );
  return formatCsv([header, ...rows]);
}

// The fits of single models, in a run that went on to two populations.
import { join } from 'node:path';
import { diagnosticsSchema, type ModelFit, summarySchema } from '@spicule/inference';
import { type Model, storedModel } from '@spicule/model';
import { z } from 'zod';
import type { Files } from './folder/ledger';
import { RUN_FILES } from './folder/names';
import { formatJson, readJsonFile } from './json-file';
import { formatPosterior, readPosterior } from './posterior-table';

const storedFits = z.array(
  z.object({ model: storedModel, summary: summarySchema, diagnostics: diagnosticsSchema }),
);

const posteriorFileOf = ({ populations }: Model): string =>
  populations.length > 1 ? RUN_FILES.ofTwoPopulations : RUN_FILES.ofExtended;

export function formatFits(fits: ModelFit[]): Files {
  const stored = fits.map(({ model, summary, diagnostics }) => ({ model, summary, diagnostics }));
  return {
    ...Object.fromEntries(
      fits.map(({ model, posterior }) => [posteriorFileOf(model), formatPosterior(posterior)]),
    ),
    [RUN_FILES.fits]: formatJson(stored, 0),
  };
}

export function readFits(folder: string, remedy: string): ModelFit[] {
  return readJsonFile(join(folder, RUN_FILES.fits), storedFits, remedy).map((fit) => ({
    ...fit,
    posterior: readPosterior(join(folder, posteriorFileOf(fit.model)), fit.summary, remedy),
  }));
}

// `extract` and `simulate`: spectra into a table of their own, and a plot.
import { readFileSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import type { Observation } from '@spicule/instrument';
import { formatSpectraTable, parseSpectraTable, writeFileAtomic } from '@spicule/io';
import { InputError, setting } from '@spicule/messages';
import { looksDrawn } from '@spicule/runs';
import { checkLooseFiles } from './loose-files';
import type { Monitor } from './monitor';
import { type Options, requireInput } from './settings/options';
import { readInputs } from './settings/reading';
import { simulateSpectra } from './simulate';
import { simulateFromRun } from './simulate-from';

export interface WrittenTable {
  observation: Observation;
  plot?: string;
}

function plotPath({ out, plot }: Options): string | undefined {
  if (plot !== true) return plot || undefined;
  if (out !== undefined) return join(parse(out).dir, `${parse(out).name}.svg`);
  throw new InputError(
    'The table goes to no file, so the plot needs a name.',
    `Write ${setting('plot', 'spectra.svg')}.`,
  );
}

/** A table has no list beside it. It is taken for Spicule's if Spicule would write its spectra to the very same text. */
function isCleanTable(path: string): boolean {
  try {
    const text = readFileSync(path, 'utf8');
    return formatSpectraTable(parseSpectraTable(text, path, { isStored: true }).observation) === text;
  } catch {
    return false;
  }
}

/** Refuses a table or a plot that would destroy something. */
function checkOutput(options: Options): void {
  const [{ out }, plot] = [options, plotPath(options)];
  if (plot !== undefined && (!/\.svg$/i.test(plot) || (out !== undefined && resolve(plot) === resolve(out))))
    throw new InputError(
      `The plot cannot be written to ${plot}.`,
      `Give ${setting('plot')} an .svg file of its own.`,
    );
  checkLooseFiles([out, plot], options, (path) => (path === plot ? looksDrawn(path) : isCleanTable(path)));
}

async function intoTable(options: Options, observe: () => Promise<Observation>): Promise<WrittenTable> {
  checkOutput(options);
  const [observation, plot] = [await observe(), plotPath(options)];
  if (options.out !== undefined) writeFileAtomic(options.out, formatSpectraTable(observation));
  if (plot !== undefined) {
    const { plotObservation } = await import('@spicule/report');
    writeFileAtomic(plot, await plotObservation(observation));
  }
  return { observation, plot };
}

export async function extract(options: Options, monitor: Monitor): Promise<WrittenTable> {
  requireInput(options);
  return intoTable(options, async () => (await readInputs(options, monitor)).observation);
}

export function simulate(options: Options, monitor: Monitor): Promise<WrittenTable> {
  const { from } = options;
  return intoTable(options, () =>
    from === undefined ? simulateSpectra(options, monitor) : simulateFromRun(from, options, monitor),
  );
}

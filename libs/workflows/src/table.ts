// `extract` and `simulate`: spectra into a table of their own, and a plot.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import type { Observation } from '@spicule/instrument';
import { formatSpectraTable, parseSpectraTable, writeFileAtomic } from '@spicule/io';
import { InputError, setting } from '@spicule/messages';
import { isResultFile, looksDrawn, protectInputs } from '@spicule/runs';
import { filesRead } from './claim';
import type { Monitor } from './monitor';
import { type Options, requireInput } from './settings/options';
import { readInputs } from './settings/reading';
import { simulateSpectra } from './simulate';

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

/** A pipe, a device and an empty file, as mktemp makes it, have nothing to lose. */
const hasContent = (path: string): boolean =>
  existsSync(path) && statSync(path).isFile() && statSync(path).size > 0;

/** Refuses a table or a plot that would destroy something. */
function checkOutput(options: Options): void {
  const [{ out, overwrite }, plot] = [options, plotPath(options)];
  if (plot !== undefined && (!/\.svg$/i.test(plot) || (out !== undefined && resolve(plot) === resolve(out))))
    throw new InputError(
      `The plot cannot be written to ${plot}.`,
      `Give ${setting('plot')} an .svg file of its own.`,
    );
  const paths = [out, plot].filter((path) => path !== undefined);
  protectInputs(filesRead(options), paths);
  // As in `--out *.fits`, where the shell makes the first raster the output.
  if (out !== undefined && /\.(fits?|fts|tar|t?gz)$/i.test(out))
    throw new InputError(`${setting('out', out)} is named like a raster or an archive.`, 'Name a .csv file.');
  const ofResult = paths.find(isResultFile);
  if (ofResult)
    throw new InputError(`${ofResult} is a part of the result in its folder.`, 'Choose another name.');
  const theirs = paths.filter(
    (path) => hasContent(path) && !(path === plot ? looksDrawn(path) : isCleanTable(path)),
  );
  if (theirs.length > 0 && !overwrite)
    throw new InputError(
      `Spicule would replace ${theirs.join(' and ')}, which it did not write.`,
      `Choose another name, or add ${setting('overwrite')}.`,
    );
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
  return intoTable(options, () => simulateSpectra(options, monitor));
}

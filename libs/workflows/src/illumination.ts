// `illumination`: the user's own rasters of the disc, into a table of its light.
import { basename } from 'node:path';
import { type DiscSpectra, discTemplates, tabulateDisc } from '@spicule/instrument';
import { formatIllumination, readDisc, writeFileAtomic } from '@spicule/io';
import { counted, InputError, listed, setting } from '@spicule/messages';
import type { Illumination } from '@spicule/model';
import { sum } from '@spicule/numerics';
import { checkLooseFiles, hasContent } from './loose-files';
import type { Monitor } from './monitor';
import type { Options } from './settings/options';

function describeFiles(spectra: DiscSpectra[]): string[] {
  const namesOf = (test: (file: DiscSpectra) => boolean): string =>
    listed(
      spectra.filter(test).map(({ name }) => basename(name)),
      3,
    );
  const offDisc = namesOf(({ rings }) => rings.length === 0);
  const unchecked = namesOf(({ rings, shiftA }) => rings.length > 0 && shiftA === undefined);
  const shiftsMilliA = spectra.flatMap(({ shiftA }) =>
    shiftA === undefined ? [] : Math.round(1000 * shiftA),
  );
  const saturated = sum(spectra.map((file) => file.saturated));
  return [
    offDisc && `Took nothing from ${offDisc}: the slit is above the limb, or too near it.`,
    unchecked &&
      `Kept the header's wavelengths of ${unchecked}: no line of the photosphere is seen, to check them by.`,
    shiftsMilliA.length > 0 &&
      `By the photosphere's lines, took ${listed(shiftsMilliA)} mÅ off the headers' wavelengths.`,
    saturated > 0 && `Left out ${counted(saturated, 'saturated profile')}.`,
  ]
    .filter((note) => typeof note === 'string')
    .filter(Boolean);
}

/** It writes the table if there is an `out`. Gives its text too. */
export async function illumination(
  options: Options,
  monitor: Monitor,
): Promise<{ table: Illumination; text: string }> {
  const { inputs, out, overwrite } = options;
  if (inputs.length === 0) throw new InputError('No input was given.', 'Name IRIS rasters of the disc.');
  checkLooseFiles([out], { ...options, overwrite: true }, () => true);
  // Even a table of ours is not replaced unasked, since runs go back to it.
  if (out !== undefined && !overwrite && hasContent(out))
    throw new InputError(
      `${out} is there already, and runs may depend on it.`,
      `Choose another name, or add ${setting('overwrite')}.`,
    );
  monitor.update('Reading the disc');
  const templates = discTemplates();
  const [ofReading, ofTable]: string[][] = [[], []];
  const spectra = await readDisc(inputs, templates[0].table.mus, ofReading);
  const table = tabulateDisc(spectra, templates, ofTable);
  for (const note of new Set([...ofReading, ...describeFiles(spectra), ...ofTable])) monitor.note(note);
  const text = formatIllumination(table, [
    `From ${listed(spectra.map(({ name }) => basename(name)))}`,
    ...ofTable,
  ]);
  if (out !== undefined) writeFileAtomic(out, text);
  return { table, text };
}

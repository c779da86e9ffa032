// Spectra that a script hands over, in place of a file.
import type { Observation, ReadResult } from '@spicule/instrument';
import { checkSpectra, formatSpectraTable, parseSpectraTable, type ReadOptions } from '@spicule/io';
import { InputError } from '@spicule/messages';
import { z } from 'zod';

const NAME = 'The spectra';

const spectraShape = z
  .looseObject({
    wavelengthsA: z.array(z.number()).min(1),
    series: z
      .array(
        z.looseObject({
          heightMm: z.number(),
          profiles: z
            .array(z.preprocess((profile) => Array.from(Object(profile)), z.array(z.number())))
            .min(1),
          timesS: z.array(z.number()).optional(),
          positionsArcsec: z.array(z.number()).optional(),
        }),
      )
      .min(1),
    noise: z.object({ gain: z.number(), floor: z.number() }).optional(),
  })
  .refine(
    ({ wavelengthsA, series }) =>
      series.every(
        ({ profiles, timesS = profiles, positionsArcsec = profiles }) =>
          [timesS, positionsArcsec].every(({ length }) => length === profiles.length) &&
          profiles.every(({ length }) => length === wavelengthsA.length),
      ),
    'Each profile needs one value for each wavelength, and timesS and positionsArcsec one for each profile',
  );

export type Spectra = z.input<typeof spectraShape>;

export function readSpectra(spectra: Spectra, options: ReadOptions): ReadResult {
  const { data, error } = spectraShape.safeParse(spectra);
  if (!data) {
    const [{ path, message }] = error.issues;
    throw new InputError(
      `${['spectra', ...path].join('.')}: ${message}.`,
      'Give them in the form that simulate() returns.',
    );
  }
  const series = data.series.map((height) => ({
    ...height,
    profiles: height.profiles.map((profile) => Float64Array.from(profile)),
  }));
  if (!('spectralBinning' in data)) return checkSpectra({ ...data, series }, NAME, options);
  // They came from `extract` or `simulate`, and what they say of the instrument is read as their table's would be.
  const table = formatSpectraTable({ ...data, series } as unknown as Observation);
  return parseSpectraTable(table, NAME, { ...options, wavelengths: 'vacuum' });
}

// What is known of the instrument, in comment lines that other programs skip.
import { type Instrument, instrumentSchema, type Measured, type Observation } from '@spicule/instrument';
import { InputError, listed, quote } from '@spicule/messages';
import type { TableOrigin } from '../text/text-table';
import { Comments, REMEDY } from './comments';

/** 0.3 adds positions, the decay and doubts. A table that has none of them is written as 0.2. */
const FORMAT = { key: 'spicule_table', versions: ['0.2', '0.3'] };
const OF_A_HEIGHT = /^(scattered_light_at|beside_at)_/;

/** What the comments of a table say about its rows and columns. */
export interface TableComments {
  /** The described height or wavelength that a value was rounded from, or else that value. */
  unroundedMm(heightMm: number): number;
  unroundedA(wavelengthA: number): number;
  /** The height that the one given lies beside, if any. */
  besideMm(heightMm: number): number | undefined;
  /** For the heights and wavelengths that are kept. */
  instrument(heightsMm: number[], wavelengthsA: number[]): Instrument | undefined;
}

type Item = number | Measured;

function line(key: string, content: Item | Item[] | undefined): string[] {
  if (content === undefined) return [];
  const items = [content]
    .flat()
    .map((item) => (typeof item === 'number' ? item : `${item.value} +- ${item.sd}`));
  // Spaces, since a spreadsheet would split the line at commas.
  return [[`# ${key}:`, ...items].join(' ')];
}

export function formatInstrumentComments({ instrument, series, wavelengthsA }: Observation): string[] {
  const beside = series.flatMap(({ heightMm, besideMm }) => line(`beside_at_${heightMm}`, besideMm));
  if (!instrument && beside.length === 0) return [];
  const { blurMm, noise, scatteredLight, decayRelativeSd, doubts } = instrument ?? {};
  const isNewer = [decayRelativeSd, doubts, series[0].positionsArcsec].some((part) => part !== undefined);
  return [
    `# ${FORMAT.key}: ${FORMAT.versions[Number(isNewer)]}`,
    ...line('blur_across_Mm', blurMm?.across),
    ...line('blur_along_Mm', blurMm?.along),
    ...line('wavelength_zero_A', instrument?.wavelengthZeroA),
    ...line('residual_drift_A', instrument?.residualDriftA),
    ...line('wavelength_correlations', noise?.wavelengthCorrelations),
    ...line('row_correlations', noise?.rowCorrelations),
    ...line('row_step_Mm', noise?.rowStepMm),
    ...line('gain_relative_sd', noise?.gainRelativeSd),
    ...line('floor_relative_sd', noise?.floorRelativeSd),
    ...line('pedestal', instrument?.pedestal),
    ...line('limb_sd_Mm', instrument?.limbSdMm),
    ...line('decay_relative_sd', decayRelativeSd),
    ...(doubts ? [['# doubts:', ...doubts].join(' ')] : []),
    ...line('scattered_light_strength', scatteredLight?.strength),
    ...beside,
    ...line(
      'heights_Mm',
      series.map(({ heightMm }) => heightMm),
    ),
    ...line(
      'columns_A',
      wavelengthsA.map((wavelengthA) => Number(wavelengthA.toFixed(4))),
    ),
    ...series.flatMap(({ heightMm }, i) =>
      line(`scattered_light_at_${heightMm}`, scatteredLight?.nominal[i]),
    ),
  ];
}

/** Without the entries that are undefined, and undefined if all are. */
function given(entries: Record<string, unknown>): object | undefined {
  const present = Object.entries(entries).filter(([, value]) => value !== undefined);
  return present.length > 0 ? Object.fromEntries(present) : undefined;
}

function readInstrument(
  comments: Comments,
  nominal: (number[] | undefined)[],
  name: string,
): Instrument | undefined {
  const stated = given({
    blurMm: given({ across: comments.measured('blur_across_Mm'), along: comments.measured('blur_along_Mm') }),
    wavelengthZeroA: comments.measured('wavelength_zero_A'),
    residualDriftA: comments.number('residual_drift_A'),
    noise: given({
      wavelengthCorrelations: comments.measurements('wavelength_correlations'),
      rowCorrelations: comments.measurements('row_correlations'),
      rowStepMm: comments.number('row_step_Mm'),
      gainRelativeSd: comments.number('gain_relative_sd'),
      floorRelativeSd: comments.number('floor_relative_sd'),
    }),
    scatteredLight: given({
      strength: comments.measured('scattered_light_strength'),
      nominal: nominal.some(Boolean) ? nominal : undefined,
    }),
    pedestal: comments.measured('pedestal'),
    limbSdMm: comments.number('limb_sd_Mm'),
    decayRelativeSd: comments.number('decay_relative_sd'),
    doubts: comments.text('doubts')?.split(/\s+/).filter(Boolean),
  });
  const { data, error } = instrumentSchema.optional().safeParse(stated);
  if (!error) return data;
  const parts = [...new Set(error.issues.map(({ path }) => path.slice(0, 2).join('.')))];
  throw new InputError(
    `${name}: its comments on the instrument lack a value, or have an impossible one, for ${listed(parts)}.`,
    REMEDY,
  );
}

/** The one described value that rounds to this, or is this in single precision. */
function unrounded(value: number, described: number[]): number {
  if (described.includes(value)) return value;
  const decimals = String(value).split('.')[1]?.length ?? 0;
  const reach = Math.max(0.5 * 10 ** -decimals, 1e-7 * value) + 1e-9;
  const near = described.filter((candidate) => Math.abs(candidate - value) <= reach);
  return near.length === 1 ? near[0] : value;
}

/**
 * Rows and columns may have been removed since the comments were written, but none may be new.
 * @returns undefined for a table without such comments
 */
export function readInstrumentComments(table: TableOrigin): TableComments | undefined {
  const comments = new Comments(table);
  const version = comments.text(FORMAT.key);
  if (version === undefined && !comments.keys.some((key) => OF_A_HEIGHT.test(key))) return undefined;
  if (version === undefined) throw comments.damaged(FORMAT.key, 'it is missing');
  if (!FORMAT.versions.includes(version.replace(',', '.'))) {
    throw new InputError(
      `${table.name} is a table of format ${quote(version)}, and this program reads those up to ${FORMAT.versions.at(-1)}.`,
      'Update Spicule, or extract the table again.',
    );
  }
  const placesOf = (key: string, values: number[], what: string): number[] => {
    const described = comments.numbers(key);
    if (!described) throw comments.damaged(key, 'it is missing');
    const strangers = values.filter((value) => !described.includes(value));
    if (strangers.length === 0) return values.map((value) => described.indexOf(value));
    throw new InputError(
      `${table.name} has ${what} that its comments on the instrument do not describe: ${listed(strangers)}. They seem to have been changed or added.`,
      REMEDY,
    );
  };
  const [heightsMm, columnsA] = ['heights_Mm', 'columns_A'].map((key) => comments.numbers(key) ?? []);
  return {
    unroundedMm: (heightMm) => unrounded(heightMm, heightsMm),
    unroundedA: (wavelengthA) => unrounded(wavelengthA, columnsA),
    besideMm: (heightMm) => comments.number(`beside_at_${heightMm}`),
    instrument(keptMm, wavelengthsA) {
      placesOf('heights_Mm', keptMm, 'heights');
      const columns = placesOf('columns_A', wavelengthsA, 'wavelengths');
      const nominal = keptMm.map((heightMm) => {
        const light = comments.exactly(`scattered_light_at_${heightMm}`, columnsA.length);
        return light && columns.map((column) => light[column]);
      });
      return readInstrument(comments, nominal, table.name);
    },
  };
}

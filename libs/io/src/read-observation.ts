import { extractObservation, type ReadResult } from '@spicule/instrument';
import { InputError, setting } from '@spicule/messages';
import type { ByteSource } from './files/byte-source';
import { kindOf, refuseForeignFormat, SIGNATURE_BYTES } from './files/file-kind';
import { gather, hasDataName } from './files/gather';
import { Scratch } from './files/scratch';
import { separateOverlaps } from './iris/observations';
import { listExposures } from './iris/sequence';
import type { ReadOptions } from './read-options';
import { parseSpectraTable } from './tables/spectra-table';
import { checkTextSize, decodeText } from './text/decode';

/** Unpacking, where there is any, takes most of the time. */
const UNPACKING_SHARE = 0.7;

function isFits(source: ByteSource): boolean {
  const start = source.read(0, SIGNATURE_BYTES);
  if (kindOf(start) === 'fits') return true;
  if (source.size === 0) throw new InputError(`${source.name} is empty.`, 'Export or download it again.');
  refuseForeignFormat(start, source.name);
  if (!hasDataName(source.name)) return false;
  throw new InputError(
    `${source.name} is not a FITS file: it does not start with SIMPLE.`,
    'The download may have failed: fetch it again. If it is a table, name it .csv.',
  );
}

/** The one table among the sources, or undefined if all are FITS files. */
export function soleTable(sources: ByteSource[]): ByteSource | undefined {
  const table = sources.find((source) => !isFits(source));
  if (!table || sources.length === 1) return table;
  throw new InputError(
    `${table.name} is not a Level 2 file, and cannot be read together with other files.`,
    'Give either Level 2 files or one table. Tables with the same header can be joined with cat.',
  );
}

export function readTable(source: ByteSource, options: ReadOptions): ReadResult {
  if (options.minutes)
    throw new InputError(
      `${source.name} is a table, and ${setting('minutes')} applies only to rasters.`,
      `Leave out ${setting('minutes')}, or give it when you extract the table.`,
    );
  checkTextSize(source.size, source.name);
  const result = parseSpectraTable(
    decodeText(source.read(0, source.size), source.name),
    source.name,
    options,
  );
  if (options.limbAtArcsec !== undefined)
    result.notes.push(`Ignored ${setting('limbAt')}: a table has its own heights.`);
  return result;
}

export function readRasters(sources: ByteSource[], options: ReadOptions): ReadResult {
  const notes: string[] = [];
  const exposures = listExposures(sources, notes, options);
  separateOverlaps(exposures, notes);
  return extractObservation(exposures, options, notes);
}

/** Reads IRIS Level 2 rasters (files, folders or archives), or one table of spectra. */
export async function readObservation(paths: string[], options: ReadOptions = {}): Promise<ReadResult> {
  if (paths.length === 0) throw new InputError('No input was given.', 'Name Level 2 files or a table.');
  const scratch = new Scratch();
  try {
    let unpacked = 0;
    const sources = await gather(paths, scratch, (share) =>
      options.onProgress?.((unpacked = UNPACKING_SHARE * share)),
    );
    const onProgress = (share: number): void => options.onProgress?.(unpacked + (1 - unpacked) * share);
    const table = soleTable(sources);
    const result = table ? readTable(table, options) : readRasters(sources, { ...options, onProgress });
    options.onProgress?.(1);
    return result;
  } finally {
    scratch.close();
  }
}

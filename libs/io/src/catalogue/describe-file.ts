// What one file holds: enough to tell which observation it belongs to, and where and when that was.
import { createHash } from 'node:crypto';
import {
  type Exposure,
  headerReach,
  limbPlace,
  limbPlaceSchema,
  nearestRow,
  readDn,
  startedMs,
} from '@spicule/instrument';
import { extent, groupBy, range } from '@spicule/numerics';
import { z } from 'zod';
import { gather } from '../files/gather';
import { Scratch } from '../files/scratch';
import { identify } from '../iris/other-files';
import { listExposures } from '../iris/sequence';
import { soleTable } from '../read-observation';
import { checkTextSize } from '../text/decode';

/** One Level 2 file, which may be one of many in an archive. */
const rasterSpan = z.object({
  /** When its first and its last exposure began. */
  fromMs: z.number(),
  toMs: z.number(),
  /** Of one exposure's values. It tells a copy from other data with the same header. */
  sha256: z.string(),
});
export type RasterSpan = z.infer<typeof rasterSpan>;

export const fileContentSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('table'), sha256: z.string() }),
  z.object({ kind: z.literal('other'), what: z.string() }),
  z.object({
    kind: z.literal('rasters'),
    observation: z.string(),
    spans: z.array(rasterSpan).min(1),
    /** The greatest height on the slit, by the header. It is negative on the disc. */
    topArcsec: z.number(),
    place: limbPlaceSchema,
  }),
]);
export type FileContent = z.infer<typeof fileContentSchema>;

const middleOf = <T>(items: T[]): T => items[items.length >> 1];

function spanOf(exposures: Exposure[]): RasterSpan {
  const [fromMs, toMs] = extent(exposures.map(startedMs));
  const { rows, wavelengthsA } = exposures[0].raster;
  const hash = createHash('sha256');
  for (const row of readDn(middleOf(exposures), { first: 0, count: rows }, range(wavelengthsA.length)))
    hash.update(row);
  return { fromMs, toMs, sha256: hash.digest('hex') };
}

function describeRasters(exposures: Exposure[]): FileContent {
  const middle = middleOf(exposures);
  const row = nearestRow(middle, 0);
  return {
    kind: 'rasters',
    observation: exposures[0].raster.observation,
    spans: [...groupBy(exposures, ({ raster }) => raster).values()].map(spanOf),
    topArcsec: extent(exposures.flatMap(headerReach))[1],
    place: limbPlace(
      middle.origin.map((arcsec, axis) => arcsec + row * middle.step[axis]),
      startedMs(middle),
    ),
  };
}

/** Of a raster it reads the headers and one exposure, though a packed one must be unpacked for that. */
export async function describeFile(path: string): Promise<FileContent> {
  const scratch = new Scratch();
  try {
    const sources = await gather([path], scratch, () => {});
    const table = soleTable(sources);
    if (table) {
      checkTextSize(table.size, table.name);
      return { kind: 'table', sha256: createHash('sha256').update(table.read(0, table.size)).digest('hex') };
    }
    const others = sources.map(identify);
    if (others[0] && others.every(Boolean)) return { kind: 'other', what: others[0].what };
    // Whether an archive of several observations may be pooled is settled when it is read.
    return describeRasters(listExposures(sources, [], { pool: true }));
  } finally {
    scratch.close();
  }
}

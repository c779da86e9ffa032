import { type DiscSpectra, measureDisc } from '@spicule/instrument';
import { InputError } from '@spicule/messages';
import { gather } from './files/gather';
import { Scratch } from './files/scratch';
import { onlyRasters } from './iris/other-files';
import { listExposures } from './iris/sequence';
import { soleTable } from './read-observation';

/** Each Level 2 file by itself, so they may be of any observations and binnings. */
export async function readDisc(paths: string[], mus: number[], notes: string[]): Promise<DiscSpectra[]> {
  const scratch = new Scratch();
  try {
    const sources = await gather(paths, scratch, () => {});
    const table = soleTable(sources);
    if (table) throw new InputError(`${table.name} is not a Level 2 file.`, 'Name IRIS rasters of the disc.');
    return onlyRasters(sources, notes).map((source) =>
      measureDisc(listExposures([source], notes), mus, notes),
    );
  } finally {
    scratch.close();
  }
}

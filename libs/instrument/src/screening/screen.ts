import { groupBy } from '@spicule/numerics';
import type { Exposure } from '../exposure';
import { columnsOf } from './columns';
import { checkDataNumbers } from './data-numbers';
import { inEclipse } from './eclipses';
import { type Reading, takeReading } from './readings';
import { hasManyTracks, inStorm } from './storms';
import { without } from './without';

/**
 * Looks at every exposure near the limb, for what its header does not say. A spoilt file is refused.
 * @param exposures in time order
 * @returns those that lie in neither a particle storm nor an eclipse, and whether even they have many tracks
 */
export function screen(exposures: Exposure[], notes: string[]): { usable: Exposure[]; manyTracks: boolean } {
  const readings = [...groupBy(exposures, ({ raster }) => raster)].flatMap(([raster, ofFile]) => {
    const columns = columnsOf(raster);
    checkDataNumbers(ofFile, columns);
    return ofFile.map((exposure) => takeReading(exposure, columns));
  });
  const observations = [...groupBy(readings, ({ exposure }) => exposure.raster.observation).values()];
  const exposuresOf = (some: Reading[]): Set<Exposure> => new Set(some.map(({ exposure }) => exposure));
  const stormy = exposuresOf(observations.flatMap(inStorm));
  const calm = without(exposures, notes, 'covered with particle tracks (a cosmic-ray storm)', (exposure) =>
    stormy.has(exposure),
  );
  const outsideStorms = observations.map((all) => all.filter(({ exposure }) => !stormy.has(exposure)));
  const eclipsed = exposuresOf(outsideStorms.flatMap(inEclipse));
  return {
    usable: without(calm, notes, 'dimmed or dark, as in an eclipse by the Earth', (exposure) =>
      eclipsed.has(exposure),
    ),
    manyTracks: outsideStorms.some(hasManyTracks),
  };
}

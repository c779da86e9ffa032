// When and where an observation looked, as a paper states it.
import { extent, median, roundTo } from '@spicule/numerics';
import { z } from 'zod';
import { type Exposure, startedMs } from './exposure';
import { limbPlace, limbPlaceSchema } from './limb/limb-place';

export const circumstancesSchema = z.object({
  /** Of the first exposure that was kept, and the end of the last, in ISO 8601 and UTC. */
  start: z.iso.datetime(),
  end: z.iso.datetime(),
  /** Those of pooled observations have a space between them. */
  obsid: z
    .string()
    .regex(/^[\w ]+$/)
    .optional(),
  /** The usual time from one exposure to the next, whether or not each gave a profile. */
  cadenceS: z.number().nonnegative().optional(),
  exposureS: z.number().positive(),
  ...limbPlaceSchema.shape,
});
export type Circumstances = z.infer<typeof circumstancesSchema>;

/**
 * @param exposures in time order
 * @param middle a row of the slit near the limb, halfway through the observation
 */
export function circumstancesOf(
  exposures: Exposure[],
  middle: { exposure: Exposure; row: number },
): Circumstances {
  const startsMs = exposures.map(startedMs);
  const [, endMs] = extent(exposures.map(({ durationS }, i) => startsMs[i] + 1000 * durationS));
  const stepsS = startsMs.slice(1).map((startMs, i) => (startMs - startsMs[i]) / 1000);
  const obsids = new Set(exposures.map(({ raster }) => raster.obsid?.replace(/\W/g, '_').slice(0, 40)));
  const obsid = [...obsids].filter(Boolean).join(' ');
  const { exposure, row } = middle;
  return {
    start: new Date(startsMs[0]).toISOString(),
    end: new Date(endMs).toISOString(),
    ...(obsid && { obsid }),
    ...(stepsS.length > 0 && { cadenceS: roundTo(median(stepsS), 2) }),
    exposureS: roundTo(median(exposures.map(({ durationS }) => durationS)), 3),
    ...limbPlace(
      exposure.origin.map((arcsec, axis) => arcsec + row * exposure.step[axis]),
      startedMs(exposure),
    ),
  };
}

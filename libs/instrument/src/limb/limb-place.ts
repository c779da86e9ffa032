import { roundTo } from '@spicule/numerics';
import { z } from 'zod';

const DEGREE = Math.PI / 180;
const J2000_MS = Date.UTC(2000, 0, 1, 12);
const EQUATOR_TILT = 7.25 * DEGREE;

export const limbPlaceSchema = z.object({
  /** From solar north through east. */
  positionAngleDeg: z.number(),
  /** Heliographic. */
  latitudeDeg: z.number(),
});
export type LimbPlace = z.infer<typeof limbPlaceSchema>;

/** B₀, the latitude of the disc's centre, to about 0.01°. */
function discCentreLatitude(timeMs: number): number {
  const days = (timeMs - J2000_MS) / 86_400_000;
  const anomaly = (357.529 + 0.98560028 * days) * DEGREE;
  const longitudeDeg = 280.459 + 0.98564736 * days + 1.915 * Math.sin(anomaly) + 0.02 * Math.sin(2 * anomaly);
  const ascendingNodeDeg = 75.76 + (1.397 * days) / 36_525;
  return Math.asin(Math.sin((longitudeDeg - ascendingNodeDeg) * DEGREE) * Math.sin(EQUATOR_TILT));
}

/** The point of the limb in the direction (x, y) from the disc's centre, with x to the west and y to the north. */
export function limbPlace([x, y]: number[], timeMs: number): LimbPlace {
  const angle = Math.atan2(-x, y);
  const latitude = Math.asin(Math.cos(angle) * Math.cos(discCentreLatitude(timeMs)));
  return {
    positionAngleDeg: roundTo((angle / DEGREE + 360) % 360, 1),
    latitudeDeg: roundTo(latitude / DEGREE, 1) + 0,
  };
}

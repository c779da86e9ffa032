import { range } from '@spicule/numerics';
import type { Exposure, Span } from '../exposure';

/** The height of a row above the limb, in arcsec, if the header's pointing were right. */
export function headerHeight({ origin, step, raster }: Exposure, row: number): number {
  const [x, y] = [origin[0] + row * step[0], origin[1] + row * step[1]];
  return Math.sqrt(x * x + y * y) - raster.solarRadiusArcsec;
}

/**
 * The rows at the lowest and the highest end of the stretch along which height only grows. A slit that
 * grazes the limb has two such stretches, and the longer one spans every height of the other.
 */
function risingStretch({ origin, step, raster }: Exposure): [lowest: number, highest: number] {
  const last = raster.rows - 1;
  const closest = -(origin[0] * step[0] + origin[1] * step[1]) / (step[0] ** 2 + step[1] ** 2);
  const lowest = Math.min(last, Math.max(0, Math.round(closest)));
  return [lowest, lowest > last / 2 ? 0 : last];
}

/** The least and the greatest header height on the slit. */
export function headerReach(exposure: Exposure): [number, number] {
  const [lowest, highest] = risingStretch(exposure);
  return [headerHeight(exposure, lowest), headerHeight(exposure, highest)];
}

/** The row nearest to a header height, which is an end of the slit if the height is beyond it. */
export function nearestRow(exposure: Exposure, heightArcsec: number): number {
  let [low, high] = risingStretch(exposure);
  while (Math.abs(high - low) > 1) {
    const middle = (low + high) >> 1;
    if (headerHeight(exposure, middle) <= heightArcsec) low = middle;
    else high = middle;
  }
  return heightArcsec - headerHeight(exposure, low) <= headerHeight(exposure, high) - heightArcsec
    ? low
    : high;
}

/** The rows between two header heights, if the slit has any. */
export function rowsBetween(exposure: Exposure, fromArcsec: number, toArcsec: number): Span | undefined {
  const [least, greatest] = headerReach(exposure);
  if (greatest < fromArcsec || least > toArcsec) return undefined;
  const ends = [nearestRow(exposure, fromArcsec), nearestRow(exposure, toArcsec)];
  return { first: Math.min(...ends), count: Math.abs(ends[1] - ends[0]) + 1 };
}

/** The cosine between the vertical at a row and the direction in which the rows count up. */
export function verticalCosine(exposure: Exposure, row: number): number {
  return (headerHeight(exposure, row + 0.5) - headerHeight(exposure, row - 0.5)) / exposure.raster.stepArcsec;
}

/** Every row within a tolerance of a header height. A slit along the limb has a run of them on each side. */
export function rowsNear(
  { origin, step, raster }: Exposure,
  heightArcsec: number,
  toleranceArcsec: number,
): number[] {
  const length = Math.hypot(...step);
  const closest = -(origin[0] * step[0] + origin[1] * step[1]) / length ** 2;
  const leastSquared = origin[0] ** 2 + origin[1] ** 2 - (closest * length) ** 2;
  const [inner, outer] = [-toleranceArcsec, toleranceArcsec].map(
    (miss) =>
      Math.sqrt(Math.max(0, (raster.solarRadiusArcsec + heightArcsec + miss) ** 2 - leastSquared)) / length,
  );
  return [
    [closest - outer, closest - inner],
    [closest + inner, closest + outer],
  ].flatMap(([from, to]) => {
    const [first, end] = [Math.max(0, Math.ceil(from)), Math.min(raster.rows, Math.ceil(to))];
    return range(Math.max(0, end - first), first);
  });
}

/**
 * Where a row lies along the limb, in arcsec from the direction `towards`, and positive from north through east.
 * @param towards any point in that direction from the centre of the disc
 */
export function positionArcsec({ origin, step, raster }: Exposure, row: number, towards: number[]): number {
  const [x, y] = [origin[0] + row * step[0], origin[1] + row * step[1]];
  return (
    raster.solarRadiusArcsec * Math.atan2(towards[0] * y - towards[1] * x, towards[0] * x + towards[1] * y)
  );
}

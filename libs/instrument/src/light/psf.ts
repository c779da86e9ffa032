// The near-ultraviolet point-spread function along the slit, as Courrier et al. (2018) measured it during a
// transit of Mercury. The constants are the fit of tools/generators/psf.py.
import { sum } from '@spicule/numerics';

/** The core is the nine central pixels. All light beyond them is the halo. */
export const CORE = { share: 0.7712, halfWidthArcsec: 0.7486, sdArcsec: 0.281 };
export const HALO_REACH_ARCSEC = 35;

/** Two exponentials on each side. */
const HALO = {
  towardsLowerRows: [
    { share: 0.0623, scaleArcsec: 0.7229 },
    { share: 0.0634, scaleArcsec: 8.6639 },
  ],
  towardsHigherRows: [
    { share: 0.064, scaleArcsec: 1.1634 },
    { share: 0.0438, scaleArcsec: 11.7642 },
  ],
};

/**
 * The share of a line source's light that the halo carries further than a distance, to one side.
 * @param alignment the cosine between that direction and the one in which the rows count up
 */
export function haloBeyond(arcsec: number, alignment: number): number {
  const distance = Math.min(Math.max(arcsec, CORE.halfWidthArcsec), HALO_REACH_ARCSEC);
  const [lower, higher] = [HALO.towardsLowerRows, HALO.towardsHigherRows].map((terms) =>
    sum(
      terms.map(({ share, scaleArcsec }) => {
        const fall = (x: number): number => Math.exp((CORE.halfWidthArcsec - x) / scaleArcsec);
        return share * (fall(distance) - fall(HALO_REACH_ARCSEC));
      }),
    ),
  );
  return ((1 - alignment) * lower + (1 + alignment) * higher) / 2;
}

export const HALO_SHARE = haloBeyond(0, 1) + haloBeyond(0, -1);

/** The share of all light that stays in the core, when the halo has this strength. */
export function coreShare(strength: number): number {
  return CORE.share / (CORE.share + strength * HALO_SHARE);
}

/**
 * [to][from]: the halo of each of evenly spaced heights on each other. The Sun is taken to go on beyond the
 * first and the last height as it is there.
 * @param alignment the cosine between the vertical and the direction in which the rows count up
 */
export function haloMatrix(count: number, stepArcsec: number, alignment: number): Float64Array[] {
  const [upward, downward] = [alignment, -alignment].map((cosine) =>
    Float64Array.from({ length: count + 1 }, (_, steps) => haloBeyond((steps - 0.5) * stepArcsec, cosine)),
  );
  return Array.from({ length: count }, (_, to) => {
    const row = new Float64Array(count);
    for (let from = 0; from < to; from++) row[from] = upward[to - from] - upward[to - from + 1];
    for (let from = to + 1; from < count; from++) row[from] = downward[from - to] - downward[from - to + 1];
    row[to] = upward[0] - upward[1] + downward[0] - downward[1];
    row[0] += upward[to + 1];
    row[count - 1] += downward[count - to];
    return row;
  });
}

import { mean, median, robustScatter } from '@spicule/numerics';
import type { Edge } from './edge';

/** The choices for how many exposures on each side are averaged. */
const REACHES = [12, 6, 3, 2];
/** Scatter between exposures up to this, in arcsec, is the roughness of the limb and not the pointing's. */
const ROUGHNESS = 0.07;

/** The same number on both sides where it can be, or a drift would bias the ends. */
function around(heights: number[], i: number, reach: number): number[] {
  const even = Math.max(2, Math.min(reach, i, heights.length - 1 - i));
  return heights.slice(Math.max(0, i - even), i + even + 1);
}

/** The reach with which the neighbours of an exposure predict it best: long unless the pointing moves fast. */
function bestReach(heights: number[]): number {
  const misses = REACHES.map((reach) =>
    mean(
      heights.map((height, i) => {
        const near = around(heights, i, reach);
        return Math.abs((mean(near) * near.length - height) / (near.length - 1) - height) || 0;
      }),
    ),
  );
  return REACHES[misses.indexOf(Math.min(...misses))];
}

/** Averages each edge with those around it in time that agree with it, so that noise goes and a jump stays. */
export function smoothTrack(edges: Edge[]): number[] {
  const heights = edges.map(({ height }) => height);
  const bends = heights.slice(2).map((height, i) => height - 2 * heights[i + 1] + heights[i]);
  const scatter = Math.min(robustScatter(bends) / Math.sqrt(6) || 0, ROUGHNESS);
  const typicalError = Math.max(scatter, median(edges.map(({ error }) => error)));
  const reach = bestReach(heights);
  return edges.map((edge, i) => {
    const near = around(heights, i, reach);
    const centre = median(near);
    const agrees = (height: number): boolean =>
      Math.abs(height - centre) <= 4 * Math.max(edge.error, typicalError);
    return agrees(edge.height) ? mean(near.filter(agrees)) : edge.height;
  });
}

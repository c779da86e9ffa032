// Which profiles of a height lie near each other, along the limb and in time.
import type { HeightSeries } from '@spicule/instrument';
import { range } from '@spicule/numerics';

/** The slit's width. Profiles within half of it have one place. */
export const PLACE_ARCSEC = 1 / 3;
/** Places that are 2″ apart see other spicules: few are as wide. */
export const NEAR_PLACES = 6;
/** Bounds the memory and the time. It leaves out pairs only beyond 2,000 profiles, and then the furthest in time. */
const MOST_PAIRS = 4e6;

/** The places of two profiles in their series, as `first × count + second`. */
export type Pairs = Float64Array;

/** Profiles without times are taken as evenly spaced. */
function coordinates({ profiles, timesS, positionsArcsec }: HeightSeries): {
  times: number[];
  positions: number[];
} {
  return { times: timesS ?? range(profiles.length), positions: positionsArcsec ?? profiles.map(() => 0) };
}

/** [places apart][pair], by ascending difference in time. */
export function nearPairs(series: HeightSeries): Pairs[] {
  const { times, positions } = coordinates(series);
  const count = times.length;
  const reach = Math.ceil(MOST_PAIRS / count);
  const byDistance: number[][] = range(NEAR_PLACES).map(() => []);
  for (let first = 0; first < count; first++) {
    for (let second = first + 1; second < Math.min(count, first + reach); second++)
      byDistance[Math.round(Math.abs(positions[second] - positions[first]) / PLACE_ARCSEC)]?.push(
        first * count + second,
      );
  }
  const apart = (pair: number): number => times[pair % count] - times[Math.floor(pair / count)];
  return byDistance.map((pairs) => Float64Array.from(pairs).sort((a, b) => apart(a) - apart(b) || a - b));
}

/**
 * Each profile's rank when they are sorted by place and then by time, so that those which show one forest follow each
 * other. Undefined if that is their own order.
 */
export function ranksByPlace(series: HeightSeries): number[] | undefined {
  if (!series.positionsArcsec) return undefined;
  const { positions } = coordinates(series);
  // A place follows its latest profile, since the pointing may drift.
  const places: { arcsec: number; members: number[] }[] = [];
  positions.forEach((arcsec, profile) => {
    const place = places.find((known) => Math.abs(known.arcsec - arcsec) < PLACE_ARCSEC / 2);
    if (place) Object.assign(place, { arcsec }).members.push(profile);
    else places.push({ arcsec, members: [profile] });
  });
  const ranks = range(positions.length);
  places
    .sort((a, b) => a.arcsec - b.arcsec)
    .flatMap(({ members }) => members)
    .forEach((profile, rank) => (ranks[profile] = rank));
  return ranks;
}

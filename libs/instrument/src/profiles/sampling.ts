import { range, spreadEvenly } from '@spicule/numerics';

/** The positions from 0 to `count` − 1, by distance from `centre`. */
function* outwardFrom(centre: number, count: number): Generator<number> {
  yield centre;
  for (let step = 1; step <= Math.max(centre, count - 1 - centre); step++) {
    if (centre + step < count) yield centre + step;
    if (centre - step >= 0) yield centre - step;
  }
}

/**
 * Up to `count` usable candidates, in order and evenly spread. Only as many as needed are tried: one that
 * fails gives way to the nearest that does not.
 */
export function chooseEvenly<T>(candidates: T[], count: number, isUsable: (candidate: T) => boolean): T[] {
  const slots = spreadEvenly(range(candidates.length), count);
  const chosen = slots.filter((slot) => isUsable(candidates[slot]));
  const [tried, filled] = [new Set(slots), new Set(chosen)];
  for (const slot of slots.filter((position) => !filled.has(position))) {
    if (tried.size === candidates.length) break;
    for (const position of outwardFrom(slot, candidates.length)) {
      if (tried.has(position)) continue;
      tried.add(position);
      if (isUsable(candidates[position]) && chosen.push(position)) break;
    }
  }
  return chosen.sort((a, b) => a - b).map((position) => candidates[position]);
}

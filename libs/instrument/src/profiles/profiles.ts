import { range, sum } from '@spicule/numerics';
import { intensityPerDn, readNoiseDn, spectralBinning } from '../detector/calibration';
import { cleanRow } from '../detector/cosmic-rays';
import { type Exposure, readDn } from '../exposure';
import type { Scene } from '../limb/scene';
import { pickAbove } from './beside';
import type { RowPick } from './rows';
import { chooseEvenly } from './sampling';

export interface Profile extends RowPick {
  /** The pixels of each line in turn. */
  dn: Float64Array;
  spikes: number;
  filled: number;
}

export interface ProfileRequest {
  /** [height][exposure][place] */
  picks: RowPick[][][];
  /** For each height, how many rows above it the rows beside it lie. */
  beside: number[][];
  /** An exposure's columns, [line][pixel]. */
  columns(exposure: Exposure): number[][];
  /** The most to take at each height. */
  count: number;
}

/** Rows on each side that a row is compared with. */
const CONTEXT_ROWS = 2;

/** The profile, or why it is unusable. */
function readCleanRow(pick: RowPick, lines: number[][], { detector }: Scene): Profile | string {
  const { exposure, row } = pick;
  const { raster } = exposure;
  const first = Math.max(0, row - CONTEXT_ROWS);
  const count = Math.min(raster.rows, row + CONTEXT_ROWS + 1) - first;
  const parts = [];
  for (const columns of lines) {
    const rows = readDn(exposure, { first, count }, columns);
    const cleaned = cleanRow({
      row: rows[row - first],
      around: rows.filter((_, i) => first + i !== row && !detector.isShaded(raster, first + i)),
      spectralBinning: spectralBinning(raster),
      readNoiseDn: readNoiseDn(raster),
      intensityPerDn: intensityPerDn(exposure),
    });
    if ('fault' in cleaned) return cleaned.fault;
    parts.push(cleaned);
  }
  return {
    ...pick,
    dn: Float64Array.from(parts.flatMap(({ dn }) => [...dn])),
    spikes: sum(parts.map(({ spikes }) => spikes)),
    filled: sum(parts.map(({ filled }) => filled)),
  };
}

/**
 * Reads the profiles of each height. Exposures that serve every height come first.
 * @returns [height][its row, then those beside it][time], and why each of the rows passed over was unusable
 */
export function readProfiles(
  scene: Scene,
  { picks, beside, columns, count }: ProfileRequest,
): { profiles: Profile[][][]; faults: string[] } {
  const faults: string[] = [];
  const readTogether = (pick: RowPick, rowsUp: number[]): Profile[] | undefined => {
    const together: Profile[] = [];
    for (const each of [pick, ...rowsUp.map((rows) => pickAbove(scene, pick, rows))]) {
      const profile = each ? readCleanRow(each, columns(pick.exposure), scene) : 'a missing row beside them';
      if (typeof profile === 'string') return void faults.push(profile);
      together.push(profile);
    }
    return together;
  };
  // The first place of each height in an exposure goes with the first of the others, and so on.
  const slots = scene.exposures.flatMap((_, exposure) =>
    range(Math.max(...picks.map((ofHeight) => ofHeight[exposure].length))).map((place) =>
      picks.map((ofHeight) => ofHeight[exposure].at(place)),
    ),
  );
  const read = picks.map(() => new Map<number, Profile[] | undefined>());
  const profilesAt = (height: number, slot: number): Profile[] | undefined => {
    const pick = slots[slot][height];
    if (pick && !read[height].has(slot)) read[height].set(slot, readTogether(pick, beside[height]));
    return read[height].get(slot);
  };
  const [heights, indices] = [range(picks.length), range(slots.length)];
  const reachingAll = indices.filter((slot) => slots[slot].every(Boolean));
  const common = new Set(
    chooseEvenly(reachingAll, count, (slot) => heights.every((height) => profilesAt(height, slot))),
  );
  const profiles = heights.map((height) => {
    const rest = indices.filter((slot) => slots[slot][height] && !common.has(slot));
    const extra = chooseEvenly(rest, count - common.size, (slot) => Boolean(profilesAt(height, slot)));
    const taken = [...common, ...extra].sort((a, b) => a - b).map((slot) => profilesAt(height, slot) ?? []);
    return range(1 + beside[height].length).map((row) => taken.map((together) => together[row]));
  });
  return { profiles, faults };
}

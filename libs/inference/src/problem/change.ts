// Summaries of change: how much a profile differs from a later one at its place.
import { CHANGES, meanSquareChanges } from '@spicule/forward-tensor';
import { childKey, type Key, meanRow, Random } from '@spicule/numerics';
import type { ChangePlan } from './change-plan';

/**
 * Pointing jitter of δ makes every exposure differ by the share δ² / 2R² of what unrelated ones do, whatever the lag.
 * This is that share for δ = 0.07″ and R = 0.35 Mm. IRIS holds its pointing to about 0.05″.
 */
const USUAL_JITTER_SHARE = 0.01;
/** Keeps the logarithm finite where no photon arrives. */
const LEAST_CHANGE = 1e-8;

/** The jitter is not measured, so each simulation draws one. */
export const drawJitterShare = (key: Key): number =>
  USUAL_JITTER_SHARE * new Random(childKey(key, 'jitter')).normal() ** 2;

/**
 * [group][lag][CHANGES]: the logarithms of one observation's mean square changes.
 * @param binned [height][profile][bin]
 */
export function changeSummaries(
  binned: Float32Array,
  plan: ChangePlan,
  { pixelScale, jitterShare }: { pixelScale: number; jitterShare: number },
): number[] {
  const size = binned.length / plan.pairs.length;
  const ofHeight = (h: number): number[] => {
    const byLag = meanSquareChanges(binned.subarray(h * size, (h + 1) * size), plan.pairs[h], {
      offsetsA: plan.offsetsA,
      pixelScale,
    });
    const longest = byLag[byLag.length - 1];
    return byLag.flatMap((changes) =>
      changes.map((change, k) =>
        Math.log(Math.max(LEAST_CHANGE, change + jitterShare * (longest[k] - change))),
      ),
    );
  };
  return plan.groups.flatMap((group) => [...meanRow(group.map(ofHeight))]);
}

export const changeCount = ({ groups, lagsS }: ChangePlan): number =>
  groups.length * lagsS.length * CHANGES.length;

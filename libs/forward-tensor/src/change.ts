// How much profiles differ from later ones. Binned profiles are small, so every back end leaves this to the host.
import { BINS } from './ops/bin-profiles';
import { freshKernels, SLACK } from './wasm/module';

/** The asinh of a profile's light, its centroid in Å, and its compressed bins. */
export const CHANGES = ['brightness', 'shift', 'profile'] as const;

export interface ChangeSettings {
  /** Of each bin, from the rest wavelength. */
  offsetsA: number[];
  /** A bin is compressed where its intensity times this is above 1. */
  pixelScale: number;
}

/**
 * [lag][CHANGES]: the variance of the pairs' differences. It is taken about their mean in each stretch, so that a
 * steady drift adds nothing.
 * @param binned [profile][bin]
 * @param lags [lag][stretch]: the numbers of an earlier and a later profile, pair after pair
 */
export function meanSquareChanges(
  binned: Float32Array,
  lags: number[][][],
  { offsetsA, pixelScale }: ChangeSettings,
): number[][] {
  const module = freshKernels();
  const { exports: kernels } = module;
  const profiles = binned.length / BINS;
  const [input, offsets] = [module.put(binned), module.put(Float32Array.from(offsetsA))];
  const [rows, pairs, totals] = [profiles * (BINS + 4), 2 * profiles, SLACK].map((count) =>
    module.allocate(count),
  );
  const [pairValues, totalValues] = [module.integers(pairs, 2 * profiles), module.floats(totals, SLACK)];
  kernels.describeRows(input, profiles, pixelScale, offsets, rows);
  return lags.map((stretches) => {
    totalValues.fill(0);
    let freedom = 0;
    for (const stretch of stretches) {
      pairValues.set(stretch);
      kernels.addChanges(rows, pairs, stretch.length / 2, totals);
      freedom += stretch.length / 2 - 1;
    }
    const [brightness, shift, bins] = totalValues;
    return [brightness / freedom, shift / freedom, bins / BINS / freedom];
  });
}

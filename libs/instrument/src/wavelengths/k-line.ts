// Mg II k itself is the check on a wavelength scale that no other line can be mistaken for.
import { nearestLine } from '@spicule/model';
import { mean, range, robustScatter } from '@spicule/numerics';

/** The emission lies within this of the line's centre, and the flanks between it and `FLANK_A`. */
const CORE_A = 0.45;
const FLANK_A = 0.9;
/** The core must stand above its flanks by this share of its light, and by this many standard errors. */
const LEAST_CONTRAST = 0.3;
const SIGNIFICANCE = 8;
const CENTRING_STEPS = 6;

/**
 * How far the brightest emission line of a spectrum lies from the nearer of Mg II k and h. Undefined if it has none.
 * It is good to a few hundredths of an Å, since flows and unequal peaks move it.
 */
export function lineOffsetA(wavelengthsA: number[], spectrum: ArrayLike<number>): number | undefined {
  const pixels = range(wavelengthsA.length).filter((i) => Number.isFinite(wavelengthsA[i] + spectrum[i]));
  const between = (centreA: number, nearA: number, farA: number): number[] =>
    pixels.filter(
      (i) => Math.abs(wavelengthsA[i] - centreA) >= nearA && Math.abs(wavelengthsA[i] - centreA) < farA,
    );
  const level = (some: number[]): number => mean(some.map((i) => spectrum[i]));
  let best = { centreA: NaN, core: [0], flanks: 0, excess: 0 };
  for (const pixel of pixels) {
    const centreA = wavelengthsA[pixel];
    const [core, flanks] = [between(centreA, 0, CORE_A), level(between(centreA, CORE_A, FLANK_A))];
    const excess = level(core) - flanks;
    if (excess > best.excess) best = { centreA, core, flanks, excess };
  }
  const noise = robustScatter(pixels.slice(1).map((pixel, i) => spectrum[pixel] - spectrum[pixels[i]]));
  const least = Math.max(
    LEAST_CONTRAST * level(best.core),
    (SIGNIFICANCE * noise) / Math.sqrt(best.core.length),
  );
  if (!(best.excess > least)) return undefined;
  let { centreA } = best;
  for (let step = 0; step < CENTRING_STEPS; step++) {
    const core = between(centreA, 0, CORE_A);
    centreA = mean(
      core.map((i) => wavelengthsA[i]),
      core.map((i) => Math.max(0, spectrum[i] - best.flanks)),
    );
  }
  return centreA - nearestLine(centreA).restA;
}

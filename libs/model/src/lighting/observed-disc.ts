// The disc as IRIS sees it. FAL-C's k₂ peaks are 2.5 times too high, so FAL-C gives only the change with μ, and the
// disc's average is the model that Koza, Gunár, Schwartz, Heinzel and Liu (2022) fitted to IRIS's full-disc mosaics.
import { clamp, interpolate, mean, range, sum } from '@spicule/numerics';
import { type Line, LINES, nearestLine } from '../lines';
import { defaultIllumination } from './default-illumination';
import type { Illumination } from './illumination';

/** The Bremen Mg II index. The mosaics span solar cycle 24, over which it ran from about 0.15 to 0.17. */
export const MG_INDEX = { solarMinimum: 0.15, least: 0.145, most: 0.18 };

/** Each is p₀ + p₁ × the index. */
type Coefficient = [p0: number, p1: number];
type Peak = Record<'height' | 'centreMilliA' | 'sdMilliA', Coefficient>;

/** I(x) = level + slope |x − kink| + Σ height exp(−(x − centre)² / 2 sd²), in W m⁻² sr⁻¹ Å⁻¹. */
const KOZA: Record<
  Line['name'],
  Record<'level' | 'slopePerA' | 'kinkMilliA', Coefficient> & { peaks: Peak[] }
> = {
  k: {
    level: [-41, 401],
    slopePerA: [51, -105],
    kinkMilliA: [-271.1, 1245.7],
    peaks: [
      { height: [-509, 5118], centreMilliA: [-198.2, 173.2], sdMilliA: [69.6, 270.6] },
      { height: [-607, 5470], centreMilliA: [130.4, 251.3], sdMilliA: [33.1, 476.9] },
    ],
  },
  h: {
    level: [-39, 436],
    slopePerA: [49, -47],
    kinkMilliA: [-247.6, 1411.8],
    peaks: [
      { height: [-404, 3983], centreMilliA: [-151.5, -37.3], sdMilliA: [88.4, 85.9] },
      { height: [-501, 4388], centreMilliA: [109.7, 284.1], sdMilliA: [-7.3, 673.7] },
    ],
  },
};
const ERG_CM2_PER_JOULE_M2 = 1000;
/** The fit ends here. Over the next `FADE_A` the table goes back to FAL-C. */
const FITTED_REACH_A = 1.7;
const FADE_A = 0.3;
/** Takes from FAL-C the structure that is finer than the observed line's, which the scaling would keep at each μ. */
const BLUR_SD_A = 0.09;

function observedAverage({ name }: Line, offsetA: number, mgIndex: number): number {
  const at = ([p0, p1]: Coefficient): number => p0 + p1 * mgIndex;
  const { level, slopePerA, kinkMilliA, peaks } = KOZA[name];
  const ofPeaks = peaks.map(
    ({ height, centreMilliA, sdMilliA }) =>
      at(height) * Math.exp(-0.5 * ((1000 * offsetA - at(centreMilliA)) / at(sdMilliA)) ** 2),
  );
  const wings = at(level) + at(slopePerA) * Math.abs(offsetA - at(kinkMilliA) / 1000);
  return ERG_CM2_PER_JOULE_M2 * (wings + sum(ofPeaks));
}

export function observedIllumination(
  lines: Line['name'][] = LINES.map(({ name }) => name),
  mgIndex = MG_INDEX.solarMinimum,
): Illumination {
  const { wavelengthsA, mus, intensities } = defaultIllumination(lines);
  const byMu = mus.map((_, m) => intensities.map((row) => row[m]));
  const steps = range(161).map((k) => (k - 80) / 20);
  const bell = steps.map((step) => Math.exp(-0.5 * step ** 2));
  // Rings of equal area on the disc.
  const ringMus = range(200).map((ring) => Math.sqrt((ring + 0.5) / 200));
  const reshaped = wavelengthsA.map((wavelengthA, row) => {
    const line = nearestLine(wavelengthA);
    const offsetA = wavelengthA - line.restA;
    const falcShare = clamp((Math.abs(offsetA) - FITTED_REACH_A) / FADE_A, 0, 1);
    if (falcShare === 1) return intensities[row];
    const blurred = byMu.map((spectrum) =>
      mean(
        steps.map((step) => interpolate(wavelengthsA, spectrum, wavelengthA + step * BLUR_SD_A)),
        bell,
      ),
    );
    const scale =
      observedAverage(line, offsetA, mgIndex) / mean(ringMus.map((mu) => interpolate(mus, blurred, mu)));
    // Whole numbers, so that the table's fingerprint does not depend on a processor's last digit.
    return blurred.map((value, m) =>
      Math.round((1 - falcShare) * scale * value + falcShare * intensities[row][m]),
    );
  });
  return { wavelengthsA, mus, intensities: reshaped };
}

import { LINES, populationsOf, REST_WAVELENGTH_A, tabulateSource, truthOf } from '@spicule/model';
import { range, seedKey } from '@spicule/numerics';

export const PIXEL_A = 0.0256;
export const detector = {
  wavelengthsA: range(79).map((p) => REST_WAVELENGTH_A + (p - 39) * PIXEL_A),
  spectralBinning: 1,
};

/** The same pixels around k and around h. */
export const bothLines = {
  wavelengthsA: LINES.flatMap(({ restA }) => range(79).map((p) => restA + (p - 39) * PIXEL_A)),
  spectralBinning: 1,
};
export const EVERYTHING = { lines: ['k', 'h'], downward: true };

/** A source table from a formula in (height, speed, cosine, width, the line's name). */
export function sourceOf(formula, coverage) {
  return tabulateSource(
    (points, line) =>
      Float32Array.from({ length: points.length / 4 }, (_, i) =>
        formula(...points.subarray(4 * i, 4 * i + 4), line.name),
      ),
    coverage,
  );
}

/** The example, but for the given values. They switch on the parts that they belong to. */
export function populationOf(values = {}) {
  const { model, parameters } = truthOf(values);
  return populationsOf(model, parameters)[0];
}

export function particleOf(values = {}, others = {}) {
  return {
    populations: [populationOf(values)],
    heightsMm: [4],
    intensityScale: 1,
    wavelengthShiftA: 0,
    key: seedKey(1),
    ...others,
  };
}

export function detectionOf(noise, others = {}) {
  return { key: seedKey(1), noise: { taps: [1], ...noise }, strayLight: 0, ...others };
}

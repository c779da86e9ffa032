import { mean, range } from '@spicule/numerics';
import { type Equation, known, solve } from '../least-squares';

/** Ni I, by which the IRIS team sets the scale. */
export const STANDARD_A = 2799.474;
/**
 * Lines of the photosphere around Mg II k and h that are nearly at rest and free of blends, in vacuum Å (IRIS Technical
 * Note 39).
 */
export const PHOTOSPHERIC_LINES = [
  { name: 'Fe I', restA: 2793.223 },
  { name: 'Fe I', restA: 2798.6 },
  { name: 'Mn I', restA: 2799.094 },
  { name: 'Ni I', restA: STANDARD_A },
  { name: 'Fe I', restA: 2799.972 },
  { name: 'Mn I', restA: 2801.907 },
  { name: 'Fe I', restA: 2805.346 },
  { name: 'Ni I', restA: 2805.904 },
];
/** Around where Mg II k says that a line should be. Other lines lie 0.2 Å away. */
const SEARCH_A = 0.11;
const FIT_HALF_RANGE_A = 0.15;
const WIDTH_A = { value: 0.04, sd: 0.02 };
/** Of the wing around it. On the disc it is about a half. */
const LEAST_DEPTH = 0.1;
/** The line is 0.1 Å wide, and in coarser pixels its place cannot be told from its depth. */
export const COARSEST_PIXEL_A = 0.11;
const SIGNIFICANCE = 6;
const LARGEST_ERROR_A = 0.01;
const STEPS = 8;

function halfRangeA(stepA: number): number {
  return Math.max(FIT_HALF_RANGE_A, 3.1 * stepA);
}

/** How far from the expected wavelength `locateLine` looks. */
export function lineReachA(stepA: number): number {
  return SEARCH_A + stepA / 2 + halfRangeA(stepA);
}

interface Pixel {
  /** From the darkest pixel. */
  offsetA: number;
  /** Over the mean. */
  level: number;
}

/** Where the fit starts. The wing and its slope are in units of the mean, and the depth is a share of the wing. */
const FIRST_GUESS = { wing: 1.2, slope: 0, depth: 0.5, centreA: 0, widthA: WIDTH_A.value };
type Dip = typeof FIRST_GUESS;

/** One Gauss–Newton step for a Gaussian dip in a sloping wing. */
function improve(
  pixels: Pixel[],
  { wing, slope, depth, centreA, widthA }: Dip,
): Dip & { errorA: number; depthSd: number } {
  const equations = pixels.map(({ offsetA, level }): Equation => {
    const x = (offsetA - centreA) / widthA;
    const [around, shape] = [wing + slope * offsetA, Math.exp(-0.5 * x * x)];
    const [left, byCentre] = [1 - depth * shape, (-around * depth * shape * x) / widthA];
    // This error only weighs the pixels against the expected width. The misfit sets the fit's errors.
    return {
      terms: [left, left * offsetA, -around * shape, byCentre, byCentre * x],
      value: level - around * left,
      sd: 0.003,
    };
  });
  const change = solve([...equations, known(4, 5, { value: WIDTH_A.value - widthA, sd: WIDTH_A.sd })]);
  return {
    wing: wing + change[0].value,
    slope: slope + change[1].value,
    depth: depth + change[2].value,
    centreA: centreA + change[3].value,
    widthA: widthA + change[4].value,
    depthSd: change[2].sd,
    errorA: change[3].sd,
  };
}

/** Where a line lies in a spectrum of the disc, unless it is not clearly there. */
export function locateLine(
  wavelengthsA: number[],
  spectrum: ArrayLike<number>,
  expectedA: number,
): number | undefined {
  const within = (centreA: number, reachA: number): number[] =>
    range(wavelengthsA.length).filter(
      (i) => Math.abs(wavelengthsA[i] - centreA) <= reachA && Number.isFinite(spectrum[i]),
    );
  if (!(wavelengthsA[1] - wavelengthsA[0] < COARSEST_PIXEL_A)) return undefined;
  const [darkest] = within(expectedA, SEARCH_A + (wavelengthsA[1] - wavelengthsA[0]) / 2).sort(
    (a, b) => spectrum[a] - spectrum[b],
  );
  if (darkest === undefined) return undefined;
  const near = within(wavelengthsA[darkest], halfRangeA(wavelengthsA[1] - wavelengthsA[0]));
  const level = mean(near.map((i) => spectrum[i]));
  if (!(level > 0) || darkest - near[0] < 2 || near[near.length - 1] - darkest < 2) return undefined;
  const pixels = near.map((i) => ({
    offsetA: wavelengthsA[i] - wavelengthsA[darkest],
    level: spectrum[i] / level,
  }));
  let line = improve(pixels, FIRST_GUESS);
  for (let step = 1; step < STEPS; step++) line = improve(pixels, line);
  const { depth, depthSd, centreA, errorA, widthA } = line;
  const isClear =
    depth > Math.max(LEAST_DEPTH, SIGNIFICANCE * depthSd) &&
    errorA < LARGEST_ERROR_A &&
    widthA > 0.01 &&
    widthA < FIT_HALF_RANGE_A;
  return isClear && Math.abs(centreA) < FIT_HALF_RANGE_A ? wavelengthsA[darkest] + centreA : undefined;
}

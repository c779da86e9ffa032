import { locate } from '@spicule/numerics';
import { ANGSTROM_PER_KMS, BASE_RADIUS_MM, LIGHT_SPEED_KMS, MAX_SPEED_KMS, MAX_WIDTH_A } from '../constants';
import { type Line, LINES } from '../lines';
import type { Illumination } from './illumination';

/**
 * J̄ for rows of (height above the bases in Mm, speed in km/s, cosine to the vertical, Doppler width in Å).
 * The line is k by default.
 */
export type MeanIntensity = (points: Float32Array, line?: Line) => Float32Array;

/** Where J̄ is defined. Heights and speeds start at 0. */
export const SOURCE_DOMAIN = { maxHeightMm: 60, minWidthA: 0.005, maxWidthA: MAX_WIDTH_A };

const STEP_KMS = 0.5;
const HALF_POINTS = MAX_SPEED_KMS / STEP_KMS + 1;
const POINTS = 2 * HALF_POINTS + 1;
/** The disc spectrum is smoothed at this many steps in ln width, and J̄ is interpolated between them. */
const WIDTH_STEPS = 60;
const WIDTH_STEP = Math.log(SOURCE_DOMAIN.maxWidthA / SOURCE_DOMAIN.minWidthA) / WIDTH_STEPS;

/** The disc spectrum averaged over the absorption profile: [μ][velocity along the light's direction]. */
function smoothDisc(
  { wavelengthsA, mus, intensities }: Illumination,
  restA: number,
  widthA: number,
): Float64Array[] {
  const angstromPerKms = restA / LIGHT_SPEED_KMS;
  const widthSteps = widthA / angstromPerKms / STEP_KMS;
  const reach = Math.ceil(3.5 * widthSteps);
  const profile = Float64Array.from({ length: 2 * reach + 1 }, (_, k) =>
    Math.exp(-(((k - reach) / widthSteps) ** 2)),
  );
  const norm = profile.reduce((sum, value) => sum + value);
  const places = Array.from({ length: POINTS + 2 * reach }, (_, k) =>
    locate(wavelengthsA, restA - (k - reach - HALF_POINTS) * STEP_KMS * angstromPerKms),
  );
  return mus.map((_, m) => {
    const disc = Float64Array.from(
      places,
      ({ lower, upper, share }) => (1 - share) * intensities[lower][m] + share * intensities[upper][m],
    );
    const smooth = new Float64Array(POINTS);
    for (let u = 0; u < POINTS; u++) {
      let sum = 0;
      for (let k = 0; k < profile.length; k++) sum += profile[k] * disc[u + k];
      smooth[u] = sum / norm;
    }
    return smooth;
  });
}

/** Integrates over rings of the visible disc, which crowd towards the limb, and over azimuth in each. */
function integrate(disc: Float64Array[], mus: number[], point: Float32Array): number {
  const [heightMm, speedKms, cosine, widthA] = point;
  const ratio2 = (1 + Math.max(0, heightMm) / BASE_RADIUS_MM) ** 2;
  // Fast plasma sweeps across the line's peaks, about 4 km/s wide, and needs more directions.
  const count = 14 + Math.ceil(speedKms / Math.hypot(3, widthA / ANGSTROM_PER_KMS));
  const speedSteps = Math.min(speedKms, MAX_SPEED_KMS) / STEP_KMS;
  const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
  let total = 0;
  let outer = Math.sqrt(1 - 1 / ratio2);
  for (let ring = 1; ring <= count; ring++) {
    const inner = Math.sqrt(1 - (1 - (ring / count) ** 2) / ratio2);
    const cosZenith = (inner + outer) / 2;
    const sin2Zenith = 1 - cosZenith * cosZenith;
    const { lower, upper, share } = locate(mus, Math.sqrt(Math.max(0, 1 - ratio2 * sin2Zenith)));
    const [low, high] = [disc[lower], disc[upper]];
    const centre = HALF_POINTS + speedSteps * cosine * cosZenith;
    const swing = speedSteps * sine * Math.sqrt(sin2Zenith);
    // Odd and even counts alias with opposite signs.
    const azimuths = azimuthCosines(count + (ring % 2));
    let sum = 0;
    for (let k = 0; k < azimuths.length; k++) {
      const x = centre + swing * azimuths[k];
      const u = x | 0;
      const left = low[u] + share * (high[u] - low[u]);
      sum += left + (x - u) * (low[u + 1] + share * (high[u + 1] - low[u + 1]) - left);
    }
    total += ((inner - outer) * sum) / (2 * azimuths.length);
    outer = inner;
  }
  return total;
}

const azimuthTables: Float64Array[] = [];

function azimuthCosines(count: number): Float64Array {
  return (azimuthTables[count] ??= Float64Array.from({ length: count }, (_, k) =>
    Math.cos((Math.PI * (k + 0.5)) / count),
  ));
}

/** J̄ by direct integration of the Doppler-shifted disc spectrum. */
export function quadrature(illumination: Illumination): MeanIntensity {
  const discs: Record<string, Float64Array[][]> = {};
  const atStep = ({ name, restA }: Line, step: number, point: Float32Array): number => {
    const smoothed = (discs[name] ??= []);
    smoothed[step] ??= smoothDisc(illumination, restA, SOURCE_DOMAIN.minWidthA * Math.exp(step * WIDTH_STEP));
    return integrate(smoothed[step], illumination.mus, point);
  };
  return (points, line = LINES[0]) =>
    Float32Array.from({ length: points.length / 4 }, (_, row) => {
      const point = points.subarray(4 * row, 4 * row + 4);
      const place = Math.min(
        WIDTH_STEPS,
        Math.max(0, Math.log(point[3] / SOURCE_DOMAIN.minWidthA) / WIDTH_STEP),
      );
      const step = Math.floor(place + 1e-4);
      const share = place - step;
      return share < 1e-4
        ? atStep(line, step, point)
        : (1 - share) * atStep(line, step, point) + share * atStep(line, step + 1, point);
    });
}

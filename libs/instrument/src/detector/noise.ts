// The difference of two successive exposures has no fixed pattern, and in the far wings little of the Sun. What
// the Sun leaves in it is smooth in wavelength, except in lines. So only differences between nearby pixels are used,
// and on the disc only those between the lines.
import { mean, range, standardDeviation, sum } from '@spicule/numerics';
import type { Measured } from '../instrument';
import { type Equation, known, solve } from '../least-squares';
import { HALO_REACH_ARCSEC } from '../light/psf';
import type { Scene } from '../limb/scene';
import { headerHeight } from '../limb/slit';
import { COARSEST_PIXEL_A } from '../wavelengths/photospheric-lines';
import type { WavelengthScale } from '../wavelengths/wavelength-scale';
import { noiseDn, PHOTONS_PER_DN, readNoiseDn } from './calibration';
import { farWings, MeanSpectrum, readSound, sampleStretches, type Stretch } from './frames';

export interface Noise {
  /** Over their nominal values. */
  gain: Measured;
  floor: Measured;
  wavelengthCorrelations: Measured[];
  rowCorrelations: Measured[];
  isMeasured: boolean;
}

const SAMPLE_PAIRS = 30;
/** Resampling reaches this many pixels. Pixels that are further apart give the variance. */
const LAGS = 2;
const FURTHEST = LAGS + 2;
/** The sky and the disc start this far from the wings' edge. */
const CLEAR_ARCSEC = 2;
/** The slit is measured in this many parts. They differ, since resampling depends on the place. */
const PARTS = 4;
const BRIGHT_DN = 10;
/** The share of the disc's far wings that is taken as free of lines. */
const LINE_FREE_SHARE = 0.25;
/** In units of the nominal noise. */
const OUTLIER_SD = 7;
const FEWEST_SAMPLES = 500;
const CORRELATION_SD = 0.005;
/** Of the variance, and of its photons' part: where there is light, the Sun's own changes add to it. */
const VARIANCE_ERROR = { whole: 0.01, photons: 0.04 };
/** What real rasters of the disc have. */
const TYPICAL = { correlations: [{ value: 0.15, sd: 0.1 }], level: { value: 1, sd: 0.15 } };

/** The sums over rows of differences from which the noise follows. */
class Sums {
  count = 0;
  levelDn = 0;
  /** Half the squared difference of pixels that are 1, 2, … apart. */
  readonly variogram = new Float64Array(FURTHEST);
  /** Of second differences along the wavelengths, in rows that are 1, 2, … apart. */
  readonly products = new Float64Array(LAGS);
  readonly squares = new Float64Array(LAGS);

  /** @param starts the pixels that have `FURTHEST` adjacent ones after them */
  add([row, ...next]: Float64Array[], levelsDn: Float64Array, starts: number[]): void {
    const bend = (values: Float64Array, i: number): number => values[i] - 2 * values[i + 1] + values[i + 2];
    for (const i of starts) {
      const here = bend(row, i);
      if (Number.isNaN(here + bend(row, i + FURTHEST - 2))) continue;
      this.count++;
      this.levelDn += (levelsDn[i] + levelsDn[i + FURTHEST]) / 2;
      for (let lag = 1; lag <= FURTHEST; lag++) this.variogram[lag - 1] += (row[i] - row[i + lag]) ** 2 / 2;
      for (let lag = 0; lag < next.length; lag++) {
        const other = bend(next[lag], i);
        if (Number.isNaN(other)) continue;
        this.products[lag] += here * other;
        this.squares[lag] += (here * here + other * other) / 2;
      }
    }
  }

  /** In DN², summed. */
  get variance(): number {
    return mean(this.variogram.subarray(LAGS));
  }
}

/** Two rows' difference, scaled to the noise of one. Bright rows are brought to one level first. */
function difference(
  first: Float64Array,
  second: Float64Array,
  readDn: number,
): { values: Float64Array; levelDn: number; levelsDn: Float64Array } {
  let [a, b, count] = [0, 0, 0];
  for (let i = 0; i < first.length; i++) {
    if (Number.isNaN(first[i] + second[i])) continue;
    a += first[i];
    b += second[i];
    count++;
  }
  const ratio = Math.min(a, b) / count > BRIGHT_DN ? a / b : 1;
  const norm = Math.hypot(1, ratio);
  const levelDn = (a + ratio ** 2 * b) / norm ** 2 / count;
  // A track along the slit passes for light in a single exposure.
  const largest = OUTLIER_SD * noiseDn(levelDn, readDn);
  const values = first.map((value, i) => {
    const change = (value - ratio * second[i]) / norm;
    return Math.abs(change) < largest ? change : NaN;
  });
  return { values, levelDn, levelsDn: first.map((value, i) => (value + ratio ** 2 * second[i]) / norm ** 2) };
}

/** The starts around which the disc's mean spectrum is flattest. Lines shift and deepen from place to place. */
function lineFree(scene: Scene, columnsOf: (stretch: Stretch) => number[], starts: number[]): number[] {
  const stretches = sampleStretches(scene, [-HALO_REACH_ARCSEC, HALO_REACH_ARCSEC], PARTS);
  if (stretches.length === 0) return starts;
  const spectrum = new MeanSpectrum(columnsOf(stretches[0]).length);
  for (const stretch of stretches)
    for (const dn of readSound(scene, stretch, columnsOf(stretch))) spectrum.add(dn);
  const levels = spectrum.values();
  const roughness = (start: number): number => {
    const near = levels.subarray(Math.max(0, start - 1), start + FURTHEST + 2);
    return standardDeviation(near) / Math.abs(mean(near)) || Infinity;
  };
  return starts
    .toSorted((a, b) => roughness(a) - roughness(b))
    .slice(0, Math.ceil(LINE_FREE_SHARE * starts.length));
}

function sumDifferences(
  scene: Scene,
  scale: WavelengthScale,
  edgeArcsec: number,
): Record<'sky' | 'disc', Sums[]> {
  const pixels = farWings(scale.wavelengthsA);
  const columns = scale.columns(scene.exposures[0], pixels);
  const sky = range(pixels.length).filter((i) => columns[i + FURTHEST] === columns[i] + FURTHEST);
  const showsLines = scale.wavelengthsA[1] - scale.wavelengthsA[0] < COARSEST_PIXEL_A;
  const disc = showsLines ? lineFree(scene, ({ exposure }) => scale.columns(exposure, pixels), sky) : sky;
  const starts = { sky, disc };
  const sums = { sky: range(PARTS).map(() => new Sums()), disc: range(PARTS).map(() => new Sums()) };
  const successors = new Map(
    scene.exposures.slice(1).flatMap((next, i) => {
      const exposure = scene.exposures[i];
      const isAlike =
        next.raster === exposure.raster && Math.abs(next.durationS / exposure.durationS - 1) < 0.05;
      return isAlike ? [[exposure, next] as const] : [];
    }),
  );
  const paired = { ...scene, exposures: [...successors.keys()] };
  for (const { exposure, rows } of sampleStretches(
    paired,
    [-HALO_REACH_ARCSEC, HALO_REACH_ARCSEC],
    SAMPLE_PAIRS,
  )) {
    const read = (stretch: Stretch): Float64Array[] =>
      readSound(scene, stretch, scale.columns(exposure, pixels));
    const second = read({ exposure: successors.get(exposure) ?? exposure, rows });
    const differences = read({ exposure, rows }).map((dn, row) =>
      difference(dn, second[row], readNoiseDn(exposure.raster)),
    );
    differences.forEach(({ levelDn, levelsDn }, row) => {
      const height = headerHeight(exposure, rows.first + row) - scene.limb(exposure) - edgeArcsec;
      if (Math.abs(height) < CLEAR_ARCSEC) return;
      const part = Math.floor((rows.first + row) / 16) % PARTS;
      const near = differences.slice(row, row + LAGS + 1).map(({ values }) => values);
      const region = height > 0 && levelDn < BRIGHT_DN ? 'sky' : 'disc';
      sums[region][part].add(near, levelsDn, starts[region]);
    });
  }
  return sums;
}

function total(parts: Sums[], of: (part: Sums) => number): number {
  return sum(parts.map(of));
}

/** The ratio of two sums, with its scatter between the parts of the slit as its error. */
function ratio(parts: Sums[], above: (part: Sums) => number, below: (part: Sums) => number): Measured {
  const each = parts.filter((part) => below(part) > 0).map((part) => above(part) / below(part));
  const sampling = 1.5 / Math.sqrt(total(parts, ({ count }) => count));
  return {
    value: total(parts, above) / total(parts, below),
    sd: Math.hypot(standardDeviation(each), sampling, CORRELATION_SD),
  };
}

/** The variance of some rows is floor² + level / 18, each with an unknown factor. */
function varianceEquation(parts: Sums[], pedestalDn: number, readDn: number): Equation {
  const count = total(parts, (part) => part.count);
  const value = total(parts, ({ variance }) => variance) / count;
  const photons = Math.max(0, total(parts, ({ levelDn }) => levelDn) / count - pedestalDn) / PHOTONS_PER_DN;
  return {
    terms: [readDn ** 2, photons],
    value,
    sd: Math.hypot(
      value * VARIANCE_ERROR.whole,
      photons * VARIANCE_ERROR.photons,
      (2 * value) / Math.sqrt(count),
    ),
  };
}

/** @param above the height of the wings' edge, and the dark level's offset */
export function measureNoise(
  scene: Scene,
  scale: WavelengthScale,
  { edgeArcsec, pedestalDn }: { edgeArcsec: number; pedestalDn: number },
): Noise {
  const sums = sumDifferences(scene, scale, edgeArcsec);
  const regions = (['sky', 'disc'] as const)
    .filter((region) => total(sums[region], ({ count }) => count) >= FEWEST_SAMPLES)
    .map((region) => ({
      parts: sums[region],
      equation: varianceEquation(sums[region], pedestalDn, readNoiseDn(scene.exposures[0].raster)),
    }))
    // Far less noise than the detector's own is that of processed data, and no measure of it.
    .filter(({ equation }) => equation.value > sum(equation.terms) / 10);
  if (regions.length === 0) {
    const { correlations, level } = TYPICAL;
    return {
      gain: level,
      floor: level,
      wavelengthCorrelations: correlations,
      rowCorrelations: correlations,
      isMeasured: false,
    };
  }
  // Resampling lowers both kinds of noise alike, which settles the one that the rows may not show.
  const alike = { terms: [1, -1], value: 0, sd: 0.2 };
  const equations = regions.map(({ equation }) => equation);
  const [readVariance, gain] = solve([...equations, alike, known(0, 2, { value: 1, sd: 1 })]).map(
    ({ value, sd }) => ({ value: Math.max(value, 0.1), sd }),
  );
  const floor = Math.sqrt(readVariance.value);
  const { parts } = regions[0];
  const isCorrelation = ({ value }: Measured): boolean => Math.abs(value) < 0.99;
  return {
    gain,
    floor: { value: floor, sd: readVariance.sd / (2 * floor) },
    wavelengthCorrelations: range(LAGS)
      .map((lag) =>
        ratio(
          parts,
          ({ variance, variogram }) => variance - variogram[lag],
          ({ variance }) => variance,
        ),
      )
      .filter(isCorrelation),
    rowCorrelations: range(LAGS)
      .map((lag) =>
        ratio(
          parts,
          ({ products }) => products[lag],
          ({ squares }) => squares[lag],
        ),
      )
      .filter(isCorrelation),
    isMeasured: true,
  };
}

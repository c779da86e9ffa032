// How much of each kind of spicule stands in each layer, counted on an even sample of a population.
import {
  ANGSTROM_PER_KMS,
  evenDraws,
  FIELD_GRID,
  type FieldAxes,
  KINDS,
  layerAt,
  layerRiseMm,
  type Line,
  planck,
  type Population,
  type Property,
  samplePlasma,
  type Scattering,
  tube,
} from '@spicule/model';
import { clamp, mean, range, standardDeviation, sum } from '@spicule/numerics';
import {
  EVEN_LEVELS,
  LEVEL_COUNT,
  type Levels,
  quantilesAt,
  SIZE_LEVELS,
  TAIL_LEVELS,
} from '../scene/quantiles';

const COUNT = 1024;
/** So many of them tell a mean and a spread. */
const FEW = 128;
const { layers: LAYERS, speeds: SPEEDS, tilts: TILTS, breadths: BREADTHS } = FIELD_GRID;

/** One place on each of `COUNT` spicules. Speeds and Doppler widths are in km/s. */
export type Places = Record<
  'speed' | 'tilt' | 'mu' | 'flow' | 'width' | 'turning' | 'depth' | 'saturation' | 'radiusMm',
  Float32Array
> & {
  layer: Int32Array;
  medianWidthKms: number;
  /** What each would add to its layer's extinction, integrated over the line, if it were thin: km/s per Mm. */
  thinExtinction: Float32Array;
};

/** A Rayleigh length is beyond this share at four times its scale. Taller spicules count in the top layer. */
const TOP_SHARE = 1 - Math.exp(-8);

export const topOf = ({ length, inclination, radius }: Population): number =>
  Math.hypot(length.quantile(TOP_SHARE) * inclination.quantile(0.99), 2 * radius.quantile(TOP_SHARE));

export function placesOf(population: Population, topMm: number): Places {
  const weights = new Float32Array(COUNT).fill(1 / COUNT);
  let dimension = 0;
  const drawn = (property: Property, levels: Levels): Float32Array => {
    const [table, shares] = [quantilesAt(population[property], levels), evenDraws(COUNT, dimension++)];
    const values = new Float32Array(COUNT);
    for (let i = 0; i < COUNT; i++) {
      const level = Math.floor(shares[i] * LEVEL_COUNT);
      values[i] = table[level];
      weights[i] *= levels.weights[level] * LEVEL_COUNT;
    }
    return values;
  };
  const lengthMm = drawn('length', SIZE_LEVELS);
  const radiusMm = drawn('radius', TAIL_LEVELS);
  const along = evenDraws(COUNT, dimension++);
  const mu = drawn('inclination', EVEN_LEVELS);
  const opacityPerMm = drawn('opacity', EVEN_LEVELS);
  const [speedKms, widthA] = [drawn('speed', EVEN_LEVELS), drawn('width', EVEN_LEVELS)];
  const across = evenDraws(COUNT, dimension, 'normal');
  const axialMm = lengthMm.slice();
  for (let i = 0; i < COUNT; i++) axialMm[i] *= along[i];
  const plasma = samplePlasma(population, {
    mu,
    lengthMm,
    radiusMm,
    axialMm,
    speedKms,
    opacityPerMm,
    widthA,
  });

  const thicknessMm = range(LAYERS).map((layer) => layerRiseMm(layer + 1, topMm) - layerRiseMm(layer, topMm));
  const [speed, tilt, width, depth, saturation, thinExtinction] = range(6).map(() => new Float32Array(COUNT));
  const layer = new Int32Array(COUNT);
  for (let i = 0; i < COUNT; i++) {
    speed[i] = Math.sqrt(plasma.squaredSpeed[i]);
    tilt[i] = Math.sqrt(Math.max(0, 1 - plasma.upwardKms[i] / (speed[i] || 1)));
    width[i] = plasma.widthA[i] / ANGSTROM_PER_KMS;
    depth[i] = tube.trappingDepth(
      plasma.opacityPerMm[i] * Math.sqrt(2 * Math.PI) * radiusMm[i],
      radiusMm[i],
      lengthMm[i],
    );
    saturation[i] = tube.saturation(depth[i]);
    const riseMm =
      axialMm[i] * mu[i] +
      tube.shadowRadii(saturation[i]) * across[i] * radiusMm[i] * Math.sqrt(1 - mu[i] * mu[i]);
    layer[i] = Math.min(LAYERS - 1, Math.floor(layerAt(Math.max(0, riseMm), topMm)));
    const volumeMm3 = 2 * Math.PI * radiusMm[i] * radiusMm[i] * lengthMm[i];
    const filling = (population.density * weights[i] * volumeMm3) / thicknessMm[layer[i]];
    thinExtinction[i] = filling * plasma.opacityPerMm[i] * Math.sqrt(Math.PI) * width[i];
  }
  return {
    speed,
    tilt,
    mu,
    flow: plasma.flowKms,
    width,
    turning: plasma.turningKms,
    depth,
    saturation,
    radiusMm,
    layer,
    thinExtinction,
    medianWidthKms: population.width.quantile(0.5) / ANGSTROM_PER_KMS,
  };
}

/** A first guess at each layer's extinction at the centre of k, in Mm⁻¹, and the spread of shifts that it has. */
export function roughExtinction(all: Places[]): { perMm: Float64Array; spreadKms: number } {
  const [totals, variances] = [new Float64Array(LAYERS), new Float64Array(LAYERS)];
  for (const { speed, width, depth, saturation, layer, thinExtinction } of all) {
    for (let i = 0; i < COUNT; i++) {
      const extinction = thinExtinction[i] * tube.escape(depth[i], saturation[i]);
      totals[layer[i]] += extinction;
      variances[layer[i]] +=
        extinction * (tube.squaredBreadth(width[i], saturation[i]) / 2 + (speed[i] * speed[i]) / 3);
    }
  }
  const spreadKms = Math.sqrt(sum(variances) / sum(totals)) || 1;
  return {
    perMm: totals.map((total, l) => total / Math.sqrt((2 * Math.PI * variances[l]) / total) || 0),
    spreadKms,
  };
}

export interface Motion {
  speedKms: number;
  tilt: number;
  /** The share of the squared speed that is along the axis, and the axis's squared cosine to the vertical. */
  alignment: number;
  squaredMu: number;
}

/**
 * Each is [line × layer][kind], in km/s per Mm. A kind emits `emission`, `scattering` times what it absorbs, and
 * `reflection` times its underside's excess, which is negative because that light goes back the way it came.
 */
export type Amount = 'extinction' | 'scattering' | 'reflection' | 'emission';

export interface Census extends Record<Amount, Float32Array> {
  axes: FieldAxes;
  medianWidthKms: number;
  /** The mean motion in each [speed][tilt], and the mean depth and Doppler width in each breadth. */
  motions: Motion[];
  profiles: { depth: number; widthKms: number }[];
}

/** In standard deviations from the mean. The outer cells also hold all that lies beyond. */
const SPAN = { slower: 2.2, faster: 3, tilt: 2, breadth: 0.6 };

function cellsOver(
  values: Float32Array,
  cells: number,
  below: number,
  above: number,
): [least: number, perUnit: number] {
  const few = values.subarray(0, FEW);
  const [centre, sd] = [mean(few), standardDeviation(few)];
  const least = Math.max(0, centre - below * sd);
  return [least, cells / Math.max(centre + above * sd - least, 1e-3)];
}

/** Weighted means in cells. A cell that gets nothing keeps the value that it starts with. */
class CellMeans {
  private readonly weights: Float64Array;
  private readonly totals: Float64Array;

  constructor(start: number[]) {
    this.weights = new Float64Array(start.length).fill(1e-30);
    this.totals = Float64Array.from(start, (value) => 1e-30 * value);
  }

  add(cell: number, weight: number, value: number): void {
    this.weights[cell] += weight;
    this.totals[cell] += weight * value;
  }

  of(cell: number): number {
    return this.totals[cell] / this.weights[cell];
  }
}

export function takeCensus(
  places: Places,
  { epsilon, temperatureK }: Scattering['gases'][number],
  { lines, topMm, crowdingPerMm }: { lines: Line[]; topMm: number; crowdingPerMm: Float64Array },
): Census {
  const { speed, tilt, mu, flow, width, turning, depth, saturation, radiusMm, layer, thinExtinction } =
    places;
  const [leastKms, cellsPerKms] = cellsOver(speed, SPEEDS, SPAN.slower, SPAN.faster);
  const [leastTilt, cellsPerTilt] = cellsOver(tilt, TILTS, SPAN.tilt, SPAN.tilt);
  const [depths, saturations, breadths] = range(3).map(() => new Float32Array(lines.length * COUNT));
  lines.forEach(({ strength }, line) => {
    for (let i = 0, at = line * COUNT; i < COUNT; i++, at++) {
      depths[at] = strength * depth[i];
      saturations[at] = strength === 1 ? saturation[i] : tube.saturation(depths[at]);
      breadths[at] = tube.squaredBreadth(width[i], saturations[at]);
    }
  });
  // Breadths are about log-normal.
  const logs = range(FEW).map((k) => Math.log(breadths[(k % lines.length) * COUNT + k]));
  const [narrow, broad] = [-1, 1].map((side) =>
    Math.exp(mean(logs) + side * SPAN.breadth * standardDeviation(logs)),
  );

  const motionCells = range(SPEEDS * TILTS);
  const speeds = new CellMeans(
    motionCells.map((cell) => leastKms + (Math.floor(cell / TILTS) + 0.5) / cellsPerKms),
  );
  const tilts = new CellMeans(motionCells.map((cell) => leastTilt + ((cell % TILTS) + 0.5) / cellsPerTilt));
  const alignments = new CellMeans(motionCells.map(() => 1));
  const squaredMus = new CellMeans(motionCells.map(() => 1 / 2));
  const meanSaturations = new CellMeans(Array(BREADTHS).fill(mean(saturation.subarray(0, FEW))));
  const squaredWidths = new CellMeans(Array(BREADTHS).fill(mean(width.subarray(0, FEW)) ** 2));
  const [extinction, scattering, reflection, emission] = range(4).map(
    () => new Float32Array(lines.length * LAYERS * KINDS),
  );
  lines.forEach(({ strength, restA }, line) => {
    const thermal = epsilon * planck(restA, temperatureK);
    for (let i = 0, at = line * COUNT; i < COUNT; i++, at++) {
      const motion =
        TILTS * Math.floor(clamp((speed[i] - leastKms) * cellsPerKms, 0, SPEEDS - 1)) +
        Math.floor(clamp((tilt[i] - leastTilt) * cellsPerTilt, 0, TILTS - 1));
      const breadth = breadths[at] < narrow ? 0 : breadths[at] < broad ? 1 : 2;
      const escape = tube.crowdedEscape(
        tube.escape(depths[at], saturations[at]),
        radiusMm[i],
        crowdingPerMm[layer[i]],
      );
      const amount = strength * thinExtinction[i] * escape;
      // The mean S is (β J + ε B) / (β + ε), for the chance of escape β and a small ε.
      const perLoss = amount / (escape + epsilon);
      const cell = (line * LAYERS + layer[i]) * KINDS + motion * BREADTHS + breadth;
      extinction[cell] += amount;
      scattering[cell] += perLoss * escape;
      emission[cell] += perLoss * thermal;
      reflection[cell] -= amount * tube.reflection(depths[at]);
      speeds.add(motion, amount, speed[i]);
      tilts.add(motion, amount, tilt[i]);
      alignments.add(motion, amount, (flow[i] * flow[i]) / (speed[i] * speed[i]) || 0);
      squaredMus.add(motion, amount, mu[i] * mu[i]);
      meanSaturations.add(breadth, amount, saturations[at]);
      // A turning tube's two sides are shifted apart.
      squaredWidths.add(breadth, amount, width[i] * width[i] + 2 * turning[i] * turning[i]);
    }
  });
  const [narrowA2, broadA2] = [narrow, broad].map((squareKms) => squareKms * ANGSTROM_PER_KMS ** 2);
  return {
    axes: { topMm, leastKms, cellsPerKms, leastTilt, cellsPerTilt, narrowA2, broadA2 },
    medianWidthKms: places.medianWidthKms,
    motions: motionCells.map((cell) => ({
      speedKms: speeds.of(cell),
      tilt: tilts.of(cell),
      alignment: alignments.of(cell),
      squaredMu: squaredMus.of(cell),
    })),
    profiles: range(BREADTHS).map((cell) => ({
      depth: Math.expm1(meanSaturations.of(cell)),
      widthKms: Math.sqrt(squaredWidths.of(cell)),
    })),
    extinction,
    scattering,
    reflection,
    emission,
  };
}

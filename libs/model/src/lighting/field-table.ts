// The mean field as hits read it. A *kind* of spicule is a cell of speed, direction of motion and breadth of line.
import { floor, ifLess, input, max, min, type Real, real, sqrt } from '@spicule/formula';
import type { Line } from '../lines';
import type { Hit } from '../physics/hit';

export const FIELD_GRID = { layers: 12, speeds: 6, tilts: 4, breadths: 3 };
export const KINDS = FIELD_GRID.speeds * FIELD_GRID.tilts * FIELD_GRID.breadths;

/** Where one population's cells lie. The first speed and the first tilt begin at the `least` ones. */
export interface FieldAxes {
  /** Of the highest layer. */
  topMm: number;
  leastKms: number;
  cellsPerKms: number;
  /** The tilt is √(1 − cosine), of the motion to the vertical. */
  leastTilt: number;
  cellsPerTilt: number;
  /** Between the breadths, in Å². */
  narrowA2: number;
  broadA2: number;
}

export interface FieldValues extends FieldAxes {
  discLevel: number;
  epsilon: number;
  /** See `NEIGHBOURS`. */
  neighbours: number;
  /** These two are 0, but in a fit. */
  reversalError: number;
  /** At 1, the gas's own light is the same all through a spicule. */
  evenness: number;
}

/** Layers thicken evenly with height, to 1 + 2 × this times the thickness at the bases. */
const THICKENING = 2;

/** @param layer from 0 at the bases to the number of layers at the top */
export function layerRiseMm(layer: number, topMm: number): number {
  const share = layer / FIELD_GRID.layers;
  return (topMm * share * (1 + THICKENING * share)) / (1 + THICKENING);
}

/** The inverse of `layerRiseMm`. */
function layerAt(riseMm: Real): Real {
  const stretch = real(4 * THICKENING * (1 + THICKENING)).over(fieldValue('topMm'));
  return sqrt(max(riseMm, 0).times(stretch).plus(1))
    .minus(1)
    .times(FIELD_GRID.layers / (2 * THICKENING));
}

/** The layer that holds a height. Taller spicules count in the top one. */
export function layerOf(riseMm: Real): Record<'layer' | 'thicknessMm', Real> {
  const { layers } = FIELD_GRID;
  const layer = cellOf(layerAt(riseMm), layers);
  const [first, second] = [1, 2].map((edge) => layerRiseMm(edge, 1) - layerRiseMm(edge - 1, 1));
  return {
    layer,
    thicknessMm: layer
      .times(second - first)
      .plus(first)
      .times(fieldValue('topMm')),
  };
}

/** The cell of [speed][tilt]. */
export function motionCell(speedKms: Real, tilt: Real): Real {
  const { speeds, tilts } = FIELD_GRID;
  return cellOf(speedKms.minus(fieldValue('leastKms')).times(fieldValue('cellsPerKms')), speeds)
    .times(tilts)
    .plus(cellOf(tilt.minus(fieldValue('leastTilt')).times(fieldValue('cellsPerTilt')), tilts));
}

export const tiltOf = (cosine: Real): Real => sqrt(max(real(1).minus(cosine), 0));

export const breadthCell = (squaredA2: Real): Real =>
  ifLess(squaredA2, fieldValue('narrowA2'), 0, ifLess(squaredA2, fieldValue('broadA2'), 1, 2));

/** What a kind receives in a layer. Intensities are means over its absorption profile and over directions. */
export interface LocalLight {
  /** The share of the disc's light that gets through the forest. */
  transmission: Real;
  /** The rest of what it absorbs, which is mostly its neighbours' light. */
  diffuse: Real;
  /** How much more a thin spicule would absorb. A thick one's skin sees that light. */
  skinExcess: Real;
  /** How much more its underside absorbs, if it lies flat. */
  underside: Real;
}

/** [layer][kind][`LocalLight`, in that order] */
export const fieldName = (line: Line): string => `field_${line.name}`;
/** [layer][4]: the forest's extinction at the line's centre in Mm⁻¹, its rise to the next layer, and two spare. */
export const EXTINCTION_TABLE = 'extinction';
export const fieldValueName = (name: string): string => `field_${name}`;

/** Under the names by which formulas read them. */
export function asFieldValues(named: Partial<FieldValues>): Record<string, number> {
  const values: Record<string, number> = {};
  for (const [name, value] of Object.entries(named)) values[fieldValueName(name)] = value;
  return values;
}

export const fieldValue = (name: keyof FieldValues): Real => input.value(fieldValueName(name));
const cellOf = (place: Real, cells: number): Real => floor(min(max(place, 0), cells - 1));

/** A hit takes the nearest kind, and lies between the middles of two layers. */
export function fieldAt({ riseMm, speedKms, cosine }: Pick<Hit, 'riseMm' | 'speedKms' | 'cosine'>): {
  extinctionPerMm: Real;
  light(line: Line, squaredBreadthA2: Real): LocalLight;
} {
  const { layers, breadths } = FIELD_GRID;
  const fromMiddle = layerAt(riseMm).minus(0.5);
  const layer = cellOf(fromMiddle, layers - 1);
  const share = min(max(fromMiddle.minus(layer), 0), 1);
  const motion = motionCell(speedKms, tiltOf(cosine));
  const [extinction, extinctionRise] = input.row(EXTINCTION_TABLE, 4, layer);
  return {
    extinctionPerMm: extinctionRise.times(share).plus(extinction),
    light(line, squaredBreadthA2) {
      const row = layer.times(KINDS).plus(motion.times(breadths)).plus(breadthCell(squaredBreadthA2));
      const [below, above] = [row, row.plus(KINDS)].map((at) => input.row(fieldName(line), 4, at));
      const [transmission, diffuse, skinExcess, underside] = below.map((low, k) =>
        above[k].minus(low).times(share).plus(low),
      );
      return { transmission, diffuse, skinExcess, underside };
    },
  };
}

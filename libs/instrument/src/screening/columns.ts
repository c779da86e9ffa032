import { REST_WAVELENGTH_A } from '@spicule/model';
import { range } from '@spicule/numerics';
import type { Raster } from '../exposure';

const CORE_A = 0.4;
/** Beyond the spicules' emission, and short of the subordinate Mg II lines. */
const WING_A = { inner: 1.1, outer: 2.3 };

export interface Columns {
  /** Those to read, in order. The other two are places in this list, which has both neighbours of each. */
  all: number[];
  core: number[];
  wings: number[];
}

/** A window too narrow for the wings gives its outermost pixels. */
export function columnsOf({ wavelengthsA }: Raster): Columns {
  const offsetA = (column: number): number => Math.abs(wavelengthsA[column] - REST_WAVELENGTH_A);
  const near = range(wavelengthsA.length - 2, 1).filter((column) => offsetA(column) < WING_A.outer);
  const innerA = Math.min(WING_A.inner, near.map(offsetA).sort((a, b) => b - a)[near.length >> 2]);
  const core = near.filter((column) => offsetA(column) < CORE_A);
  const wings = near.filter((column) => offsetA(column) >= innerA);
  const all = [...new Set([...core, ...wings].flatMap((column) => range(3, column - 1)))].sort(
    (a, b) => a - b,
  );
  const place = (column: number): number => all.indexOf(column);
  return { all, core: core.map(place), wings: wings.map(place) };
}

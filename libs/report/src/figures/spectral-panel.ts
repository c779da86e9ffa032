import type { HeightSeries } from '@spicule/instrument';
import { INTENSITY_UNIT, type Line, pixelsByLine } from '@spicule/model';
import { range, spreadEvenly } from '@spicule/numerics';
import { type Axis, curve, type Layer, type Panel, type Point } from '../drawing/figure';

const MOST_HEIGHTS = 50;
export const INTENSITY_TITLE = `I (10³ ${INTENSITY_UNIT})`;

export const inThousands = (intensities: ArrayLike<number>): number[] =>
  Array.from(intensities, (intensity) => intensity / 1000);
export const heightTitle = (heightMm: number): string => `h = ${heightMm.toFixed(2)} Mm`;

/** The pixels of one line. */
export interface LineWindow {
  line: Line;
  offsetsA: number[];
  /** This line's part of a whole profile. */
  pick(values: ArrayLike<number>): number[];
}

export function lineWindows(wavelengthsA: number[]): LineWindow[] {
  return pixelsByLine(wavelengthsA).map(({ line, pixels }) => ({
    line,
    offsetsA: pixels.map((pixel) => wavelengthsA[pixel] - line.restA),
    pick: (values) => pixels.map((pixel) => values[pixel]),
  }));
}

export function profileCurve({ offsetsA, pick }: LineWindow, intensities: ArrayLike<number>): Point[] {
  return curve(offsetsA, inThousands(pick(intensities)));
}

export function wavelengthAxis({ line, offsetsA }: LineWindow): Axis & { domain: [number, number] } {
  return {
    title: `Mg II ${line.name}: λ − ${line.restA} Å (Å)`,
    domain: [offsetsA[0], offsetsA[offsetsA.length - 1]],
  };
}

export function spectralPanel(title: string, window: LineWindow, layers: Layer[]): Panel {
  return { title, x: wavelengthAxis(window), y: { title: INTENSITY_TITLE, zero: true }, layers };
}

/** The indices of the heights that get a panel: an even choice from very many, and not the rows beside them. */
export function shownHeights(series: HeightSeries[]): number[] {
  return spreadEvenly(
    range(series.length).filter((h) => series[h].besideMm === undefined),
    MOST_HEIGHTS,
  );
}

import { range } from '@spicule/numerics';
import { type Axis, curve, type Layer, type Panel, type Point } from '../drawing/figure';

const LINE_CENTRE_A = 2796.352;
const MOST_HEIGHTS = 50;
export const INTENSITY_TITLE = 'I (10³ erg s⁻¹ cm⁻² sr⁻¹ Å⁻¹)';

export const offsetsA = (wavelengthsA: number[]): number[] => wavelengthsA.map((own) => own - LINE_CENTRE_A);
export const inThousands = (intensities: ArrayLike<number>): number[] =>
  Array.from(intensities, (own) => own / 1000);
export const heightTitle = (heightMm: number): string => `h = ${heightMm.toFixed(2)} Mm`;

export function profileCurve(wavelengthsA: number[], intensities: ArrayLike<number>): Point[] {
  return curve(offsetsA(wavelengthsA), inThousands(intensities));
}

export function wavelengthAxis(wavelengthsA: number[]): Axis & { domain: [number, number] } {
  const offsets = offsetsA(wavelengthsA);
  return { title: `λ − ${LINE_CENTRE_A} Å (Å)`, domain: [offsets[0], offsets[offsets.length - 1]] };
}

export function spectralPanel(title: string, wavelengthsA: number[], layers: Layer[]): Panel {
  return { title, x: wavelengthAxis(wavelengthsA), y: { title: INTENSITY_TITLE, zero: true }, layers };
}

/** The indices of the heights that get a panel: all, or an even choice from very many. */
export function shownHeights(count: number): number[] {
  if (count <= MOST_HEIGHTS) return range(count);
  return range(MOST_HEIGHTS).map((k) => Math.round((k * (count - 1)) / (MOST_HEIGHTS - 1)));
}

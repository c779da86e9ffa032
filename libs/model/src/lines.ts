import { REST_WAVELENGTH_A } from './constants';

export interface Line {
  name: 'k' | 'h';
  /** In vacuum. */
  restA: number;
  /** Its optical depth over that of k, on the same ray. */
  strength: number;
}

/** The Mg II resonance doublet, by ascending wavelength. */
export const LINES: readonly Line[] = [
  { name: 'k', restA: REST_WAVELENGTH_A, strength: 1 },
  { name: 'h', restA: 2803.531, strength: 0.5 },
];

export function nearestLine(wavelengthA: number): Line {
  let best = LINES[0];
  for (const line of LINES)
    if (Math.abs(wavelengthA - line.restA) < Math.abs(wavelengthA - best.restA)) best = line;
  return best;
}

/** The lines that these wavelengths show, each with the indices of its pixels. */
export function pixelsByLine(wavelengthsA: readonly number[]): { line: Line; pixels: number[] }[] {
  return LINES.map((line) => ({
    line,
    pixels: [...wavelengthsA.keys()].filter((pixel) => nearestLine(wavelengthsA[pixel]) === line),
  })).filter(({ pixels }) => pixels.length > 0);
}

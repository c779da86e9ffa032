import h from '../../data/falc-mgh.csv';
import k from '../../data/falc-mgk.csv';
import type { Line } from '../lines';
import type { Illumination } from './illumination';
import { numbersOf } from './shipped-table';

/** FAL-C, as tools/generators/falc.py wrote it: around k, and around h too if that is among the lines. */
export function defaultIllumination(lines: Line['name'][] = ['k']): Illumination {
  const [header, ...rows] = numbersOf(k);
  if (lines.includes('h')) rows.push(...numbersOf(h).slice(1));
  return {
    wavelengthsA: rows.map((row) => row[0]),
    mus: header.slice(1),
    intensities: rows.map((row) => row.slice(1)),
  };
}

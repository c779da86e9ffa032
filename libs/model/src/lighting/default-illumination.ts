import h from '../../data/falc-mgh.csv';
import k from '../../data/falc-mgk.csv';
import type { Line } from '../lines';
import type { Illumination } from './illumination';

function parse(table: string): number[][] {
  return table
    .split(/\r?\n/)
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => line.split(',').map(Number));
}

/**
 * FAL-C, as tools/generators/falc.py wrote it: around k, and around h too if that is among the lines.
 * Users' tables go through the careful reader in libs/io.
 */
export function defaultIllumination(lines: Line['name'][] = ['k']): Illumination {
  const [header, ...rows] = parse(k);
  if (lines.includes('h')) rows.push(...parse(h).slice(1));
  return {
    wavelengthsA: rows.map((row) => row[0]),
    mus: header.slice(1),
    intensities: rows.map((row) => row.slice(1)),
  };
}

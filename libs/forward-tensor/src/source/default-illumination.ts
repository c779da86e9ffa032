import table from '../../data/falc-mgk.csv';
import type { Illumination } from './illumination';

/** FAL-C, as tools/generators/falc.py wrote it. Users' tables go through the careful reader in libs/io. */
export function defaultIllumination(): Illumination {
  const [header, ...rows] = table
    .split(/\r?\n/)
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => line.split(',').map(Number));
  return {
    wavelengthsA: rows.map((row) => row[0]),
    mus: header.slice(1),
    intensities: rows.map((row) => row.slice(1)),
  };
}

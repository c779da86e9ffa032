// Tables of the example from sun.c, each with physics that the paper's model lacks.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { IRIS_NOISE } from '@spicule/inference';
import { IRIS_BLUR_MM } from '@spicule/instrument';
import { childKey, Random, seedKey } from '@spicule/numerics';
import { compileReference, HEATING } from '../compile-reference';
import { HEIGHTS_MM } from './example';

export interface Departure {
  name: string;
  /** Of sun.c. */
  options?: string;
  /** Physics that no model has: a piece of sun.c, and what replaces it in a copy. */
  change?: [string, string];
}

/** Of two speeds, the longer half of the spicules take the greater. Neither distribution changes. */
export const BALLISTIC: [string, string] = [
  'V_MAX * beta(p->alpha_v, p->beta_v)',
  'V_MAX * (s.length > 1.1774 * p->sigma_l ? fmax : fmin)(beta(p->alpha_v, p->beta_v), beta(p->alpha_v, p->beta_v))',
];

export const DEPARTURES: Departure[] = [
  { name: 'spread', options: 'opacity_spread=0.7' },
  { name: 'fading', options: 'fading=0.25' },
  { name: 'sway', options: 'sway=12' },
  { name: 'motions', options: 'sway=12 torsion=10 down_share=0.3 lifetime=10' },
  { name: 'blur', options: `blur_x=${IRIS_BLUR_MM.across.value} blur_z=${IRIS_BLUR_MM.along.value}` },
  { name: 'heating', change: HEATING },
  { name: 'ballistic', change: BALLISTIC },
];

/** Writes 5 × 250 profiles with IRIS's noise into `folder`, unless they are there, and returns their path. */
export function writeDeparture(
  { name, options, change }: Departure,
  files: { folder: string; illumination: string },
): string {
  const path = join(files.folder, `${name}.csv`);
  if (existsSync(path)) return path;
  const program = compileReference('tools/reference/sun.c', join(files.folder, `sun-${name}`), change);
  const key = childKey(seedKey(1), name);
  const words = [
    files.illumination,
    '250',
    String(key[0]),
    HEIGHTS_MM.join(),
    ...(options?.split(' ') ?? []),
  ];
  const table = execFileSync(program, words, {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    stdio: 'pipe',
  });
  const [header, ...rows] = table.trim().split('\n');
  const [{ gain, floor }, random] = [IRIS_NOISE, new Random(key)];
  const noisy = (clean: string): number =>
    gain * random.poisson(Number(clean) / gain) + floor * random.normal();
  const lines = rows.map((row) =>
    row
      .split(',')
      .map((cell, i) => (i > 0 ? noisy(cell).toFixed(1) : cell))
      .join(),
  );
  writeFileSync(path, [`# gain: ${gain}`, `# floor: ${floor}`, header, ...lines, ''].join('\n'));
  return path;
}

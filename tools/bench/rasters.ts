// Synthetic rasters from the reference programs, which share no code with the product.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { isCalibration, parseValues, POLAR_EXAMPLE, RICHER_POLAR_EXAMPLE } from '@spicule/model';
import { compileReference } from '../compile-reference';
import { PYTHON } from './example';

export interface RasterCase {
  name: string;
  /** Of sun_raster.py. */
  options: string;
  populations: Record<string, number>[];
  /** Puts real spectra on the disc, from this row of the real rasters on, and gives the flat field errors of 1%. */
  realRow?: number;
  /** Makes it a repeated scan of so many steps. */
  steps?: number;
}

export const [POLAR, RICHER] = [POLAR_EXAMPLE, RICHER_POLAR_EXAMPLE].map(({ parameters }) =>
  Object.fromEntries(Object.entries(parameters).filter(([name]) => !isCalibration(name))),
);
const one = (name: string, options: string, population: Record<string, number>): RasterCase => ({
  name,
  options,
  populations: [population],
});
const other = (name: string, options: string, values: string): RasterCase =>
  one(name, options, parseValues(values));

/** Each has another seed, and another size of every effect of the instrument. */
export const MAIN_JOB: RasterCase[] = [
  one('polar1', '--seed 1', POLAR),
  one(
    'polar2',
    '--seed 2 --limb north --halo 0.5 --shift -0.04 --drift 0.01 --pedestal -0.2 --resampling 0.1 --sensitivity 0.9 --pointing-error -2 --wing-limb 0.6',
    POLAR,
  ),
  one(
    'polar3',
    '--seed 3 --halo 1.3 --shift 0.05 --drift 0.025 --pedestal 0.4 --resampling 0.05 --sensitivity 1.12 --wing-limb 0.85',
    POLAR,
  ),
  one(
    'polar4',
    '--seed 4 --limb north --halo 0.8 --shift 0 --drift 0.02 --pedestal 0 --resampling 0.09 --pointing-error 3 --sensitivity 1.05',
    POLAR,
  ),
  one(
    'polar5',
    '--seed 5 --halo 0.6 --shift -0.02 --drift 0.005 --pedestal 0.3 --resampling 0.06 --wing-limb 0.5 --sensitivity 0.95',
    POLAR,
  ),
  other(
    'other1',
    '--seed 11 --halo 0.7 --shift 0.03 --pedestal 0.1 --lifetime 100',
    'density=0.15,alpha_mu=6,beta_mu=2,alpha_v=4,beta_v=16,width=0.06,opacity=1.5,sigma_l=4,sigma_r=0.35',
  ),
  other(
    'other2',
    '--seed 12 --limb north --halo 1.1 --shift -0.03 --drift 0.02 --sensitivity 0.88 --wing-limb 0.8',
    'density=0.6,alpha_mu=2,beta_mu=3,alpha_v=5.5,beta_v=16.5,width=0.04,opacity=0.35,sigma_l=3.8,sigma_r=0.4',
  ),
  other(
    'other3',
    '--seed 13 --halo 0.4 --shift 0.06 --pedestal -0.1 --resampling 0.11 --lifetime 200',
    'density=0.2,alpha_mu=3,beta_mu=1.5,alpha_v=9,beta_v=15,width=0.07,opacity=0.8,sigma_l=5.5,sigma_r=0.2',
  ),
  other(
    'other4',
    '--seed 14 --limb north --halo 0.9 --shift 0.01 --drift 0.03 --sensitivity 1.1 --wing-limb 0.55 --lifetime 120',
    'density=0.8,alpha_mu=8,beta_mu=4,alpha_v=3,beta_v=14,width=0.035,opacity=1.2,sigma_l=3.5,sigma_r=0.15',
  ),
  other(
    'other5',
    '--seed 15 --halo 1.2 --shift -0.05 --pedestal 0.25 --resampling 0.04 --pointing-error -1',
    'density=0.1,alpha_mu=2.5,beta_mu=2.5,alpha_v=7,beta_v=20,width=0.08,opacity=0.5,sigma_l=6,sigma_r=0.5',
  ),
];

/** The five polar ones, and the same instruments with other forests. */
export const POLAR_RASTERS: RasterCase[] = [0, 5].flatMap((offset) =>
  MAIN_JOB.slice(0, 5).map(({ options }, i) =>
    one(`polar${offset + i + 1}`, options.replace(/^--seed \d+/, `--seed ${offset + i + 1}`), POLAR),
  ),
);

export const REAL_DISC: RasterCase[] = [20, 380, 560, 200, 740].map((realRow, i) => ({
  ...MAIN_JOB[i],
  name: `real${i + 1}`,
  realRow,
}));

/** Each has the very forests of one of those. */
export const SCANS: RasterCase[] = [2, 3, 4, 6, 8].map((steps, i) => ({
  ...REAL_DISC[i],
  name: `scan${i + 1}`,
  steps,
}));

export const RICHER_RASTERS: RasterCase[] = [
  one('rich1', '--seed 21', RICHER),
  one('rich2', '--seed 22 --limb north --halo 0.6 --shift -0.03 --sensitivity 0.92', RICHER),
  one('rich3', '--seed 23 --halo 1.2 --pedestal -0.1 --wing-limb 0.8 --sensitivity 1.08', RICHER),
  one('rich4', '--seed 24 --limb north --halo 0.9 --shift 0.04 --drift 0.02 --resampling 0.1', RICHER),
  one('rich5', '--seed 25 --halo 0.5 --pedestal 0.3 --wing-limb 0.55 --pointing-error 2', RICHER),
];

/** Many slow, short, inclined spicules among a few fast, long, upright ones. */
const TWO_KINDS = [
  'density=0.6,alpha_mu=2,beta_mu=3,alpha_v=3,beta_v=21,width=0.04,opacity=0.8,sigma_l=2.8,sigma_r=0.35',
  'density=0.1,alpha_mu=8,beta_mu=2,alpha_v=10,beta_v=12,width=0.08,opacity=0.6,sigma_l=6,sigma_r=0.2',
].map(parseValues);

export const TWO_KINDS_RASTERS: RasterCase[] = [31, 32, 33, 34, 35].map((seed, i) => ({
  name: `two${i + 1}`,
  options: `--seed ${seed}`,
  populations: TWO_KINDS,
}));

interface Files {
  folder: string;
  illumination: string;
  psf: string;
  realDiscs: string[];
}

/** The cases that the command line names, or all of them, and the options that follow the names. */
export function parseRasterArgs<Case extends { name: string }>(
  all: Case[],
  defaultFolder: string,
): { cases: Case[]; files: Files; options: string[] } {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { illumination: text, psf: text, folder: text, 'real-disc': { ...text, multiple: true } },
  });
  const { illumination, psf, folder = defaultFolder, 'real-disc': realDiscs = [] } = values;
  if (!illumination || !psf) throw new Error('Give --illumination and --psf, as sun_raster.py takes them.');
  const named = all.filter(({ name }) => positionals.includes(name));
  return {
    cases: named.length > 0 ? named : all,
    files: { folder, illumination, psf, realDiscs },
    options: positionals.slice(named.length),
  };
}

/** Writes the raster into `folder`, unless it is there, and returns its path. */
export function writeRaster(
  { name, options, populations, realRow, steps }: RasterCase,
  files: Files,
): string {
  const [path, sun] = [join(files.folder, `${name}.fits`), join(files.folder, 'sun')];
  if (steps) {
    const scans = join(files.folder, `${name}-files`);
    const whole = writeRaster({ name, options, populations, realRow }, files);
    if (!existsSync(scans))
      execFileSync(PYTHON, ['tools/generators/repeat_scan.py', whole, String(steps), scans]);
    return scans;
  }
  if (existsSync(path)) return path;
  if (realRow !== undefined && files.realDiscs.length === 0)
    throw new Error(`${name} needs --real-disc, with a real raster of the disc at full resolution.`);
  const discs = files.realDiscs.flatMap((disc) => ['--real-disc', disc]);
  const real = realRow === undefined ? [] : [...discs, '--real-row', String(realRow), '--flat-field', '0.01'];
  if (!existsSync(sun)) compileReference('tools/reference/sun.c', sun);
  const values = populations.flatMap((population, i) => [
    ...(i > 0 ? ['+'] : []),
    ...Object.entries(population).map((entry) => entry.join('=')),
  ]);
  execFileSync(PYTHON, [
    'tools/reference/sun_raster.py',
    sun,
    files.illumination,
    files.psf,
    path,
    ...options.split(' '),
    ...real,
    ...values,
  ]);
  return path;
}

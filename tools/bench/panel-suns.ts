// The panel: synthetic hours of Suns that are not our simulator's. There are four of each kind, and the last is a raster.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatSpectraTable } from '@spicule/io';
import {
  NLTE_MODEL,
  observedIllumination,
  PAPER_POPULATION,
  parseValues,
  type Truth,
  truthOf,
} from '@spicule/model';
import { childKey, Random, range, seedKey } from '@spicule/numerics';
import { compileReference, HEATING } from '../compile-reference';
import { referenceArguments, writeIllumination } from '../scatter-reference';
import { BALLISTIC } from './departures';
import { HEIGHTS_MM, PYTHON } from './example';
import { MANY_PHOTONS, observed, spectraIn } from './traced-sun';

/** Physics that the paper's spicules lack. Only the broadening is in one of our models. */
interface Unknown {
  change?: [string, string];
  mgIndex?: number;
}

export interface Sun extends Unknown {
  name: string;
  seed: number;
  truth: Truth;
  isRaster: boolean;
}

const SHAPES = 'alpha_mu=4,beta_mu=2.5,beta_v=17';
const THICK = `${SHAPES},density=0.2,alpha_v=4,width=0.0967,opacity=31.3,sigma_l=4.5,sigma_r=0.2,gas_temperature=11000`;
const KINDS = {
  thin: `${SHAPES},density=0.3,alpha_v=6,width=0.05,opacity=1,sigma_l=5,sigma_r=0.28,gas_temperature=10000`,
  thick: THICK,
  rich: `${THICK},opacity_spread=0.5,width_spread=0.2,fading=0.15,sway=12,torsion=8,down_share=0.3`,
  two:
    'density=0.3,alpha_mu=2,beta_mu=2.5,alpha_v=3,beta_v=21,width=0.07,opacity=30,sigma_l=3,sigma_r=0.25,gas_temperature=8500,' +
    'density_2=0.08,alpha_mu_2=8,beta_mu_2=2,alpha_v_2=9,beta_v_2=14,width_2=0.1,opacity_2=6,sigma_l_2=6,sigma_r_2=0.2,gas_temperature_2=15000',
  unknown: THICK,
};

const UNKNOWNS: Unknown[] = [
  { change: BALLISTIC },
  // The gas's own light is that of a temperature which rises by 1.5% with each Mm, from the stated one at 4 Mm.
  { change: ['population->kelvin)', 'population->kelvin * exp(0.015 * (hypot(p.y, p.z) - RB - 4)))'] },
  { mgIndex: 0.17 },
  { change: HEATING },
];

/** In the logarithm, from Sun to Sun. The thermal light is so steep in the temperature that less of that is plenty. */
const scatterOf = (name: string): number => (name.startsWith('gas_temperature') ? 0.05 : 0.2);

export function panel(seed: number): Sun[] {
  return Object.entries(KINDS).flatMap(([kind, around]) =>
    range(4).map((index) => {
      const key = childKey(seedKey(seed), kind, index);
      const random = new Random(key);
      const values = Object.entries(parseValues(around)).map(([name, value]) => [
        name,
        Number((value * Math.exp(scatterOf(name) * random.normal())).toPrecision(3)),
      ]);
      const populations = range(kind === 'two' ? 2 : 1).map(() => PAPER_POPULATION);
      return {
        name: `${kind}${index + 1}`,
        seed: key[0],
        truth: truthOf(Object.fromEntries(values), { ...NLTE_MODEL, populations }),
        isRaster: index === 3,
        ...(kind === 'unknown' && UNKNOWNS[index]),
      };
    }),
  );
}

export interface PanelFiles {
  folder: string;
  /** The point-spread function and real rasters of the disc, as sun_raster.py takes them. */
  psf?: string;
  realDiscs: string[];
  wavelengthsA: number[];
}

/** Writes the Sun's table or raster, unless it is there, and returns its path. */
export function writeSun(sun: Sun, { folder, psf, realDiscs, wavelengthsA }: PanelFiles): string {
  const { name, seed, truth, isRaster } = sun;
  const path = join(folder, `${name}.${isRaster ? 'fits' : 'csv'}`);
  if (existsSync(path)) return path;
  const source = `tools/reference/${isRaster ? 'meanfield' : 'scatter'}.c`;
  const program = compileReference(source, join(folder, `${name}-sun`), sun.change);
  const disc = writeIllumination(`${program}.csv`, observedIllumination(['k', 'h'], sun.mgIndex));
  if (isRaster) {
    if (!psf || realDiscs.length === 0) throw new Error(`${name} needs --psf and --real-disc.`);
    const real = [...realDiscs.flatMap((file) => ['--real-disc', file]), '--flat-field', '0.01'];
    const files = ['tools/reference/sun_raster.py', program, disc, psf, path];
    execFileSync(PYTHON, ['-B', ...files, '--seed', String(seed), ...real, ...referenceArguments(truth)]);
  } else {
    const view = [disc, '250', String(seed), HEIGHTS_MM.join(), 'lines=2', 'lifetime=10', MANY_PHOTONS];
    const text = execFileSync(program, [...view, ...referenceArguments(truth)], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      stdio: 'pipe',
    });
    const noise = new Random(seedKey(seed));
    writeFileSync(path, formatSpectraTable(observed(spectraIn(text, 250), wavelengthsA, noise)));
  }
  return path;
}

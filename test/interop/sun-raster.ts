// Writes rasters with what the real instrument adds, through tools/reference/sun_raster.py.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range, sum } from '@spicule/numerics';
// eslint-disable-next-line @nx/enforce-module-boundaries -- the point-spread function is no part of the library's exports
import { CORE, haloBeyond } from '../../libs/instrument/src/light/psf';
import { compileOracle, FALC, OUTSIDE_DATA, python, REFERENCE } from './peers';

const PIXEL_ARCSEC = 0.16635;
const MEASURED_PSF = join(OUTSIDE_DATA, 'iris-nuv-psf.csv');

/** Our fit to the function of Courrier et al. (2018), with a core of the same width. */
function fittedPsf(): string {
  const core = range(9, -4).map((pixel) => Math.exp(-Math.abs(pixel) / 1.62));
  const rows = range(419, -209).map((pixel) => {
    const [near, far] = [-0.5, 0.5].map((edge) =>
      haloBeyond((Math.abs(pixel) + edge) * PIXEL_ARCSEC, Math.sign(pixel)),
    );
    return `${pixel * PIXEL_ARCSEC},${Math.abs(pixel) <= 4 ? (CORE.share * core[pixel + 4]) / sum(core) : near - far}`;
  });
  return `offset_arcsec,weight\n${rows.join('\n')}\n`;
}

/** The illumination that we ship, with both lines in one table. */
function bothLines(): string {
  const [k, h] = [FALC, FALC.replace('mgk', 'mgh')].map((path) => readFileSync(path, 'utf8'));
  return k + h.replace(/^\D.*\n/gm, '');
}

/** Keeps the output of each call of the simulator, which takes most of the time. */
const REMEMBERING = `#!/bin/sh
kept="$0.$(echo "$@" | cksum | cut -d ' ' -f 1).csv"
[ -f "$kept" ] || "$(dirname "$0")/sun" "$@" > "$kept"
cat "$kept"
`;

/**
 * Prepares a folder for sun_raster.py. The rasters have the measured point-spread function where it is at hand.
 * @returns the illumination's path, and a writer that takes a file's name and the program's options
 */
export function sunRasters(folder: string) {
  const sun = `${compileOracle(folder, 'sun')}.sh`;
  const [illumination, fitted] = ['falc-mghk.csv', 'psf.csv'].map((name) => join(folder, name));
  writeFileSync(sun, REMEMBERING, { mode: 0o755 });
  writeFileSync(illumination, bothLines());
  writeFileSync(fitted, fittedPsf());
  const psf = existsSync(MEASURED_PSF) ? MEASURED_PSF : fitted;
  const write = (name: string, options: string): string => {
    const path = join(folder, name);
    python(
      '-B',
      join(REFERENCE, 'sun_raster.py'),
      sun,
      illumination,
      psf,
      path,
      ...options.trim().split(/\s+/),
    );
    return path;
  };
  return { illumination, write };
}

import { writeFileSync } from 'node:fs';
// eslint-disable-next-line @nx/enforce-module-boundaries -- test helpers are no part of the library's exports
import { rasterBytes } from '../../libs/io/src/testing/raster-writer';
import { spicule } from './cli';

/** It is the quickest, and the built-in surrogate serves it. */
export const PAPER = ['--model', 'paper'];
/** The least that a guided run takes. Drawing the usual 4,000 particles would take most of its time. */
export const LEAST_BUDGET = ['--max-simulations', 200, '--particles', 200];
/** The smallest run that goes through every stage. */
export const TINY = ['--profiles', 12, '--heights', '5,7', ...LEAST_BUDGET, '--workers', 1];

export function writeRaster(path: string, primary = {}) {
  writeFileSync(path, rasterBytes({ exposures: 12, seed: 1, primary }));
}

/** Runs the command, and shows its messages if it fails. */
export function succeed(...args: (string | number)[]) {
  const result = spicule(...args);
  if (result.status !== 0)
    throw new Error(`spicule ${args.join(' ')} gave ${result.status}:\n${result.stderr}`);
  return result;
}

export const FIXED = {
  mean_mu: 0.25,
  concentration_mu: 4,
  mean_speed: 50,
  concentration_v: 22,
  width: 0.037,
  sigma_l: 3.2,
  sigma_r: 0.57,
  intensity_scale: 1,
  limb_offset: 0,
};

/** Of the paper's model, it leaves only density and opacity free. */
export const TWO_PARAMETERS = Object.entries(FIXED).flatMap(([name, value]) => [
  '--prior',
  `${name}=${value}`,
]);

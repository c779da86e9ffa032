// Spectra from scatter.c, kept on disk, and ours of the same population.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { useBackend } from '@spicule/devices';
import { forestSpectra } from '@spicule/forward-tensor';
import type { Observation } from '@spicule/instrument';
import {
  IRIS_NOISE,
  loadIllumination,
  loadSourceFunction,
  NO_NOISE,
  paperExperiment,
} from '@spicule/inference';
import { populationsOf, scatteringOf, type SourceTable, type Truth } from '@spicule/model';
import { clamp, type Random, range, roundTo, seedKey } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { compileReference } from '../compile-reference';
import { referenceArguments, writeIllumination } from '../scatter-reference';
import { HEIGHTS_MM } from './example';

const BARE_DISC = 'reach=0';

/** [height][profile][pixel of k, and then of h] */
export type Spectra = number[][][];
/** By default it is lit by the observed disc. */
export type LitTruth = Truth & { illumination?: string };

export function spectraIn(table: string, profiles: number): Spectra {
  const [, ...lines] = table.trim().split('\n');
  const rows = lines.map((line) => line.split(',').slice(1).map(Number));
  return range(HEIGHTS_MM.length).map((h) => rows.slice(h * profiles, (h + 1) * profiles));
}

export class TracedSun {
  private readonly program: string;
  private readonly sources = new Map<string, SourceTable>();

  private constructor(readonly folder: string) {
    mkdirSync(folder, { recursive: true });
    this.program = compileReference('tools/reference/scatter.c', join(folder, 'scatter'));
  }

  static async start(folder: string): Promise<TracedSun> {
    await useBackend('wasm');
    return new TracedSun(folder);
  }

  illuminationFile(name = 'observed'): string {
    const path = join(this.folder, `${name}.csv`);
    return existsSync(path) ? path : writeIllumination(path, loadIllumination(name));
  }

  source(illumination = 'observed'): SourceTable {
    const choice = { illumination, sourceFunction: 'quadrature', downward: true } as const;
    if (!this.sources.has(illumination))
      this.sources.set(illumination, loadSourceFunction({ ...choice, lines: ['k', 'h'] }).table);
    return this.sources.get(illumination) as SourceTable;
  }

  /** What `make` gave when it was first asked for these words. */
  private kept(words: string[], make: () => string): string {
    const path = join(this.folder, `${createHash('sha1').update(words.join(' ')).digest('hex')}.txt`);
    if (!existsSync(path)) writeFileSync(path, make());
    return readFileSync(path, 'utf8');
  }

  private words(truth: LitTruth, profiles: number, seed: number, options: string[]): string[] {
    const view = [this.illuminationFile(truth.illumination), profiles, seed, HEIGHTS_MM.join(), 'lines=2'];
    // Under the bare disc the gas must not shine.
    const isLit = (word: string): boolean => !(options.includes(BARE_DISC) && word.startsWith('epsilon='));
    return [...view.map(String), ...options, ...referenceArguments(truth).filter(isLit)];
  }

  private run(words: string[]): string {
    return execFileSync(this.program, words, { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' });
  }

  /** Free of noise. */
  spectra(truth: LitTruth, profiles: number, seed: number, ...options: string[]): Spectra {
    const words = this.words(truth, profiles, seed, options);
    return spectraIn(
      this.kept(words, () => this.run(words)),
      profiles,
    );
  }

  private forestsIn(seconds: number, truth: LitTruth, options: string[]): number {
    const trial = this.words(truth, 2, 1, options);
    const timing = this.kept(
      ['time', ...trial],
      () => spawnSync(this.program, trial, { encoding: 'utf8' }).stderr,
    );
    return (2 * seconds) / parseFloat(timing.replace('seconds', ''));
  }

  /** As many forests as the time allows, traced and under the bare disc; and many others under the bare disc. */
  forests(truth: LitTruth, seconds: number): Record<'traced' | 'bare' | 'manyBare', Spectra> {
    const [photons, quickly] = ['photons=200', ['photons=30', BARE_DISC]];
    const profiles = Math.round(clamp(this.forestsIn(seconds, truth, [photons]), 20, 200));
    const many = Math.round(clamp(this.forestsIn(seconds / 4, truth, quickly), profiles, 3000));
    return {
      traced: this.spectra(truth, profiles, 1, photons),
      bare: this.spectra(truth, profiles, 1, photons, BARE_DISC),
      manyBare: this.spectra(truth, many, 2, ...quickly),
    };
  }

  /** [line][height]: the mean of the sum over a line's pixels. The top heights need many forests. */
  async meanTotals({ model, parameters, illumination }: LitTruth, forests: number): Promise<number[][]> {
    const source = this.source(illumination);
    const particle = {
      populations: populationsOf(model, parameters),
      scattering: scatteringOf(model, parameters),
      ...{ heightsMm: HEIGHTS_MM, intensityScale: 1, wavelengthShiftA: 0, key: seedKey(1) },
    };
    const detector = { wavelengthsA: wavelengthsOf(source), spectralBinning: 1 };
    const totals = tf.tidy(() => {
      const spectra = tf.reshape(forestSpectra([particle], { detector, source, forests }), [
        HEIGHTS_MM.length,
        forests,
        2,
        -1,
      ]);
      return tf.transpose(tf.mean(tf.sum(spectra, 3), 1));
    });
    return totals.array() as Promise<number[][]>;
  }
}

/** With fewer, the photons' own noise would add to the scatter of the profiles. */
export const MANY_PHOTONS = 'photons=2000';
/** These are judged in their logarithms. */
export const SKEWED = [
  'density',
  'mean_length',
  'diameter',
  'mass_flux_5mm',
  'gas_pressure',
  'sigma_r',
  'mass_flux',
];
export const CADENCE_S = 14.4;

/** With IRIS's noise, as a table would give them. */
export function observed(spectra: Spectra, wavelengthsA: number[], random: Random): Observation {
  const { gain, floor } = IRIS_NOISE;
  const series = spectra.map((rows, h) => ({
    heightMm: HEIGHTS_MM[h],
    timesS: rows.map((_, row) => roundTo(row * CADENCE_S, 1)),
    profiles: rows.map((row) =>
      Float64Array.from(row, (value) =>
        Math.round(gain * random.poisson(value / gain) + floor * random.normal()),
      ),
    ),
  }));
  return { wavelengthsA, spectralBinning: 1, series, noise: { gain, floor } };
}

export const wavelengthsOf = (source: SourceTable): number[] =>
  paperExperiment(source, { heightsMm: HEIGHTS_MM, profiles: 1, lines: 'hk', noise: NO_NOISE }).detector
    .wavelengthsA;

// From the settings that choose spectra to an observation.
import { resolve } from 'node:path';
import { completeSettings, linesOfSource } from '@spicule/inference';
import type { Observation, ReadResult } from '@spicule/instrument';
import { parseHeightChoice, parseMinutes, readObservation, type ReadOptions } from '@spicule/io';
import type { Configuration, RunRecord } from '@spicule/runs';
import type { Monitor } from '../monitor';
import { readSpectra } from './given-spectra';
import type { Options } from './options';

export const READING = [
  'heights',
  'profiles',
  'minutes',
  'limbAt',
  'wingLimb',
  'psf',
  'lines',
  'rows',
  'pool',
  'keepAll',
  'wavelengths',
] as const;
export type Reading = Pick<Configuration, (typeof READING)[number]>;

/** How the inputs were read, for run.json: the settings that were given. */
export function readingOf(options: Reading): RunRecord['reading'] {
  return Object.fromEntries(
    READING.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])),
  );
}

function readOptions(reading: Reading): ReadOptions {
  return {
    heights: reading.heights === undefined ? undefined : parseHeightChoice(reading.heights),
    profiles: reading.profiles,
    minutes: reading.minutes === undefined ? undefined : parseMinutes(reading.minutes),
    limbAtArcsec: reading.limbAt,
    wingLimbMm: reading.wingLimb,
    psf: reading.psf,
    lines: reading.lines,
    // So that `extract` and `infer` read the same spectra when they are given the same lines.
    rows: reading.rows ?? (reading.lines && reading.lines !== 'k'),
    pool: reading.pool,
    keepAll: reading.keepAll,
    wavelengths: reading.wavelengths,
  };
}

/** Reads the inputs, and tells what was dropped, converted or assumed. */
export async function readInputs(
  options: Reading & Pick<Options, 'inputs' | 'spectra'>,
  monitor: Monitor,
): Promise<ReadResult> {
  const onProgress = (share: number): void => monitor.update('Reading the spectra', share);
  const result = options.spectra
    ? readSpectra(options.spectra, readOptions(options))
    : await readObservation(options.inputs, { ...readOptions(options), onProgress });
  for (const note of result.notes) monitor.note(note);
  return result;
}

/** The default method takes all of the spectra that the source function covers; the paper's takes k at each height. */
export function spectraToFit(
  options: Pick<Configuration, 'method' | 'lines' | 'rows' | 'illumination' | 'sourceFunction' | 'surrogate'>,
  monitor: Monitor,
): Pick<Configuration, 'lines' | 'rows'> {
  const { method, lines, rows, illumination, surrogate } = options;
  if (method === 'paper') return { lines: lines ?? 'k', rows: rows ?? false };
  if (lines) return { lines, rows: rows ?? lines !== 'k' };
  const { sourceFunction } = completeSettings({ sourceFunction: options.sourceFunction, surrogate });
  const hasH = linesOfSource({ illumination, sourceFunction, surrogate }).includes('h');
  if (!hasH) monitor.note('The illumination or the surrogate does not cover Mg II h, so only k is fitted.');
  return { lines: hasH ? 'available' : 'k', rows: rows ?? true };
}

/** The spectra of a fit, and where they came from. */
export interface Subject {
  observation: Observation;
  origin: Pick<RunRecord, 'inputs' | 'reading' | 'notes'>;
}

export async function readSubject(options: Options, monitor: Monitor): Promise<Subject> {
  const { observation, notes } = await readInputs({ ...options, ...spectraToFit(options, monitor) }, monitor);
  const inputs = options.inputs.map((path) => resolve(path));
  return { observation, origin: { inputs, reading: readingOf(options), notes } };
}

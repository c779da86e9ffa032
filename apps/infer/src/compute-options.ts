import { availableParallelism } from 'node:os';
import type { SourceTable } from '@spicule/forward-tensor';
import type { RunSettings } from '@spicule/inference';
import { printable, type Progress, wholeNumber } from '@spicule/terminal';
import { type Command, Option } from 'commander';

/** What `addComputeOptions` adds. */
export interface ComputeOptions {
  seed?: number;
  workers?: number;
  backend?: string;
  illumination?: string;
  sourceFunction?: 'quadrature' | 'surrogate';
  surrogate?: string;
}

/** Each worker takes about 150 MB, and beyond this many they mostly wait for the emulator. */
const MOST_DEFAULT_WORKERS = 16;

export const defaultWorkers = (): number => Math.min(availableParallelism(), MOST_DEFAULT_WORKERS);

export const seedOption = (): Option =>
  new Option('--seed <n>', 'of all random numbers (default: 1)').argParser(
    wholeNumber(0, Number.MAX_SAFE_INTEGER),
  );
export const workersOption = (): Option =>
  new Option('--workers <n>', 'threads that simulate (default: one for each core, up to 16)').argParser(
    wholeNumber(1, 1024),
  );

/** The options of every command that simulates. */
export function addComputeOptions(command: Command): Command {
  return command
    .addOption(seedOption())
    .addOption(workersOption())
    .option('--backend <name>', 'auto, wasm, cuda, native, webgpu or cpu (default: auto)')
    .option('--illumination <file>', "a table of the disc's intensity (default: FAL-C)")
    .addOption(
      new Option(
        '--source-function <kind>',
        'how J̄ is computed (default: quadrature; surrogate for --method paper)',
      ).choices(['quadrature', 'surrogate']),
    )
    .option('--surrogate <dir>', 'a network from spicule-train-surrogate (default: the built-in one)');
}

export interface Compute {
  source: SourceTable;
  illuminationSha256: string;
  workers: number;
  device: string;
}

/**
 * Starts the back end and tabulates the source function.
 * @param seen the spectra's wavelengths, which tell its lines. By default it is for Mg II k.
 */
export async function startCompute(
  options: ComputeOptions,
  settings: RunSettings,
  progress: Pick<Progress, 'update' | 'note'>,
  seen?: { wavelengthsA: number[] },
): Promise<Compute> {
  progress.update('Tabulating the source function');
  const { usableWorkers, useBackend } = await import('@spicule/devices');
  const { loadSourceFunction } = await import('@spicule/inference');
  const { mayDescend, pixelsByLine } = await import('@spicule/model');
  const device = await useBackend(settings.backend);
  const { table, illuminationFingerprint } = loadSourceFunction({
    ...options,
    sourceFunction: settings.sourceFunction,
    lines: seen && pixelsByLine(seen.wavelengthsA).map(({ line }) => line.name),
    downward: mayDescend(settings.model),
    onNote: (note) => progress.note(printable(`note: ${note}`)),
  });
  // A software adapter takes every core by itself.
  const software = settings.backend === 'webgpu' && !device.gpu;
  return {
    source: table,
    illuminationSha256: illuminationFingerprint,
    workers: usableWorkers(settings.backend, options.workers ?? (software ? 1 : defaultWorkers())),
    device: device.name,
  };
}

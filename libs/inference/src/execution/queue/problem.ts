// A run's setup as it is stored on the server.
import { createHash } from 'node:crypto';
import { SOURCE_TABLE_SIZE } from '@spicule/forward-tensor';
import { z } from 'zod';
import { checkExperiment } from '../../problem/experiment';
import type { Setup } from '../task';
import { bytesOf, checked, numbersOf } from './encoding';

export const MAX_PROBLEM_BYTES = 2 ** 26;

const numbers = z.array(z.number());
const places = z.array(z.array(z.int().min(0)));

const experiment = z.strictObject({
  detector: z.strictObject({ wavelengthsA: numbers.min(4), spectralBinning: z.number().positive() }),
  source: z.instanceof(Float32Array).refine(({ length }) => length === SOURCE_TABLE_SIZE, 'wrong length'),
  heightsMm: numbers.min(1),
  counts: z.array(z.int().min(1)),
  exposuresPerForest: z.number().min(1),
  noise: z.strictObject({ gain: z.number().min(0), floor: z.number().min(0), taps: numbers.min(1).max(999) }),
});

const summaries = z.discriminatedUnion('method', [
  z.strictObject({
    method: z.literal('guided'),
    noiseScale: z.number(),
    lags: z.array(z.int().min(1)),
    bins: places,
    blueBins: places,
    bands: places,
    paired: z.boolean(),
  }),
  z.strictObject({ method: z.literal('paper'), bases: z.array(z.array(numbers)) }),
]);

/** Kernels check no bounds. */
function fitsTogether({ experiment: { heightsMm, counts, detector }, summaries: plan }: Setup): boolean {
  const [heights, pixels] = [heightsMm.length, detector.wavelengthsA.length];
  if (counts.length !== heights) return false;
  if (plan.method === 'paper')
    return plan.bases.length === heights && plan.bases.flat().every(({ length }) => length === pixels);
  return (
    [plan.lags, plan.bins, plan.blueBins].flat(2).every((pixel) => pixel < pixels) &&
    plan.bands.flat().every((height) => height < heights)
  );
}

const setup: z.ZodType<Setup> = z
  .strictObject({ experiment, summaries })
  .refine(fitsTogether, 'its sizes do not agree');

/** JSON has no typed arrays, and would turn −0 into 0. */
function tag(_: string, value: unknown): unknown {
  if (value instanceof Float32Array) return { float32: bytesOf(value).toString('base64') };
  return Object.is(value, -0) ? '-0' : value;
}

function untag(_: string, value: unknown): unknown {
  const packed = (value as { float32?: unknown } | null)?.float32;
  if (typeof packed === 'string') return numbersOf(Float32Array, Buffer.from(packed, 'base64'));
  return value === '-0' ? -0 : value;
}

export interface StoredProblem {
  text: string;
  sha256: string;
}

const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex');

export function decodeProblem({ text, sha256 }: StoredProblem): Setup {
  if (hashOf(text) !== sha256) throw new Error('The stored problem does not match its hash.');
  const decoded = checked(setup, JSON.parse(text, untag), 'The stored problem');
  checkExperiment(decoded.experiment);
  return decoded;
}

export function encodeProblem(given: Setup): StoredProblem {
  const text = JSON.stringify(checked(setup, given, 'The problem'), tag);
  if (text.length > MAX_PROBLEM_BYTES) throw new Error('The problem is too large for a queue.');
  return { text, sha256: hashOf(text) };
}

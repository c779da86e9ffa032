// A task as a job, and its results. Each hash covers the one before: problem → job → results.
import { createHash } from 'node:crypto';
import { range } from '@spicule/numerics';
import { z } from 'zod';
import { LIMITS, PARAMETER_NAMES, type Parameters } from '../../problem/parameters';
import type { Task } from '../task';
import { bytesOf, checked, numbersOf } from './encoding';

export const MAX_JOB_PARTICLES = 64;
/** A key's two words, then the parameters. */
const ROW = 2 + PARAMETER_NAMES.length;
/** Priors reach the limits by way of logarithms. */
const ROUNDING = 1e-9;

const job = z.strictObject({
  output: z.enum(['summaries', 'rough', 'features']),
  particles: z.int().min(1).max(MAX_JOB_PARTICLES),
  /** float64, in base64. */
  rows: z.string().max(Math.ceil((MAX_JOB_PARTICLES * ROW * 8) / 3) * 4),
  sha256: z.string().length(64),
});
export type JobData = z.infer<typeof job>;

export interface PackedResults {
  /** float32, in base64. */
  values: string;
  sha256: string;
}

const hashOf = (...parts: string[]): string => createHash('sha256').update(parts.join(' ')).digest('hex');

export function encodeJob({ output, parameters, keys }: Task, problemSha256: string): JobData {
  const numbers = keys.flatMap((key, i) => [...key, ...PARAMETER_NAMES.map((name) => parameters[i][name])]);
  const rows = bytesOf(Float64Array.from(numbers)).toString('base64');
  return { output, particles: keys.length, rows, sha256: hashOf(problemSha256, output, rows) };
}

function parametersOf(values: Float64Array): Parameters {
  const entries = PARAMETER_NAMES.map((name, j) => {
    const [low, high] = LIMITS[name];
    if (values[j] >= low - ROUNDING * Math.abs(low) && values[j] <= high + ROUNDING * high)
      return [name, values[j]];
    throw new Error(`The job has ${name} = ${values[j]}, which is outside the model's range.`);
  });
  return Object.fromEntries(entries);
}

export function decodeJob(data: unknown, problemSha256: string): Task {
  const { output, particles, rows, sha256 } = checked(job, data, 'The job');
  const bytes = Buffer.from(rows, 'base64');
  if (sha256 !== hashOf(problemSha256, output, rows) || bytes.length !== 8 * ROW * particles)
    throw new Error('The job does not match its hash.');
  const numbers = numbersOf(Float64Array, bytes);
  const table = range(particles).map((i) => numbers.subarray(i * ROW, (i + 1) * ROW));
  const keys = table.map(([high, low]) => [high, low] as const);
  if (keys.flat().some((word) => word !== word >>> 0))
    throw new Error('The job has a key that is not valid.');
  return { output, keys, parameters: table.map((row) => parametersOf(row.subarray(2))) };
}

export function encodeResults(results: Float32Array[], { sha256 }: JobData): PackedResults {
  const values = Buffer.concat(results.map(bytesOf)).toString('base64');
  return { values, sha256: hashOf(sha256, values) };
}

export function decodeResults({ values, sha256 }: PackedResults, asked: JobData): Float32Array[] {
  const bytes = Buffer.from(values, 'base64');
  const size = bytes.length / asked.particles;
  if (sha256 !== hashOf(asked.sha256, values) || size === 0 || size % 4 !== 0)
    throw new Error('The results do not match their hash.');
  return range(asked.particles).map((i) => numbersOf(Float32Array, bytes.subarray(i * size, (i + 1) * size)));
}

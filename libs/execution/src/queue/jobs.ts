// A task as a job, and its results. Each hash covers the one before: setup → job → results.
import { z } from 'zod';
import { TaskFailure, type Work, type Workload } from '../workload';
import { checked, decode, encode, hashOf } from './encoding';

export const MAX_JOB_ITEMS = 64;
/** A job is one string, in base 64, and Redis and JavaScript hold none above 512 MiB. */
const MAX_JOB_BYTES = 360 * 2 ** 20;

const job = z.strictObject({
  items: z.int().min(1).max(MAX_JOB_ITEMS),
  text: z.string(),
  sha256: z.string().length(64),
});
export type JobData = z.infer<typeof job>;

export interface PackedResults {
  bytes: Buffer;
  sha256: string;
}

function decodeList(bytes: Buffer, length: number, what: string): unknown[] {
  const list = decode(bytes);
  if (Array.isArray(list) && list.length === length) return list;
  throw new Error(`${what} should be a list of ${length}.`);
}

export function encodeJob(items: unknown[], setupSha256: string): JobData {
  const bytes = encode(items);
  if (bytes.length > MAX_JOB_BYTES)
    throw new TaskFailure(
      `The job has ${Math.round(bytes.length / 1e6)} MB, which is too large for a queue. Run it without one.`,
    );
  return { items: items.length, text: bytes.toString('base64'), sha256: hashOf(bytes, setupSha256) };
}

export function decodeJob({ workload, setup }: Work, data: unknown, setupSha256: string): unknown[] {
  const { items, text, sha256 } = checked(job, data, 'The job');
  const bytes = Buffer.from(text, 'base64');
  if (sha256 !== hashOf(bytes, setupSha256)) throw new Error('The job does not match its hash.');
  return decodeList(bytes, items, 'The job').map((item) => workload.checkItem(item, setup));
}

export function encodeResults(results: unknown[], { sha256 }: JobData): PackedResults {
  const bytes = encode(results);
  return { bytes, sha256: hashOf(bytes, sha256) };
}

export function decodeResults(
  workload: Workload,
  { bytes, sha256 }: PackedResults,
  asked: JobData,
): unknown[] {
  if (sha256 !== hashOf(bytes, asked.sha256)) throw new Error('The results do not match their hash.');
  return decodeList(bytes, asked.items, 'The results').map((result) => workload.checkResult(result));
}

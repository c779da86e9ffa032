// What a run announces, and what workers send to it.
import { BACKENDS } from '@spicule/devices';
import { z } from 'zod';
import { version } from '../../../../package.json';
import { checked } from './encoding';
import type { PackedResults } from './jobs';

/** Raise it with any change to jobs, results or stored problems. */
const PROTOCOL = 3;
const MAX_MESSAGE_BYTES = 2 ** 26;
/** Results go in pieces, so that a run's whole folder can be carried, and no message holds up the server. */
const PIECE_BYTES = 2 ** 24;
const MAX_PIECES = 128;
const MAX_REASON = 1000;
export const HEARTBEAT_MS = 2000;

const name = z.string().max(200);
const sha256 = z.string().regex(/^[0-9a-f]{64}$/);

/** This and `refused` must never change: through them, different versions learn that they differ. */
const edition = z.object({ protocol: z.int(), version: name });

const announcement = edition.extend({
  workload: name,
  problem: sha256,
  /** Null leaves it to each worker. */
  backend: z.enum(BACKENDS).nullable(),
});
export type Announcement = z.infer<typeof announcement>;

export function encodeAnnouncement(offer: Pick<Announcement, 'workload' | 'problem' | 'backend'>): string {
  return JSON.stringify({ protocol: PROTOCOL, version, ...offer });
}

export function decodeAnnouncement(text: string): Announcement {
  const content: unknown = JSON.parse(text);
  const theirs = checked(edition, content, 'The announcement');
  if (theirs.protocol !== PROTOCOL || theirs.version !== version) {
    throw new Error(
      `The run has Spicule ${theirs.version} (protocol ${theirs.protocol}), and the worker has ${version} (protocol ${PROTOCOL}). Install the same version on both.`,
    );
  }
  return checked(announcement, content, 'The announcement');
}

const worker = z.strictObject({
  id: name,
  name,
  processes: z.int().min(1).max(1024),
  platform: z.strictObject({ backend: z.enum(BACKENDS), device: z.string().max(1000), node: z.int() }),
});
export type WorkerInfo = z.infer<typeof worker>;

const reason = z.string().max(MAX_REASON);

const message = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('refused'), name, reason }),
  z.strictObject({ kind: z.literal(['present', 'left']), worker }),
  z.strictObject({ kind: z.literal('failed'), worker, job: name, reason }),
  z.strictObject({
    kind: z.literal('answered'),
    worker,
    job: name,
    seconds: z.number().min(0),
    piece: z
      .int()
      .min(0)
      .max(MAX_PIECES - 1),
    pieces: z.int().min(1).max(MAX_PIECES),
    /** In base 64. */
    text: z.string(),
    /** Of all the pieces together. */
    sha256,
  }),
]);
export type Message = z.infer<typeof message>;

export type Answer = Message & { kind: 'answered' };

export function* inPieces({
  bytes,
  sha256,
}: PackedResults): Generator<Pick<Answer, 'piece' | 'pieces' | 'text' | 'sha256'>> {
  const pieces = Math.ceil(bytes.length / PIECE_BYTES);
  if (pieces > MAX_PIECES) throw new Error('The results are too large for a queue.');
  for (let piece = 0; piece < pieces; piece++)
    yield {
      piece,
      pieces,
      sha256,
      text: bytes.toString('base64', piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES),
    };
}

export const reasonFrom = (error: unknown): string => (error as Error).message.slice(0, MAX_REASON);

export function encodeMessage(content: Message): string {
  return JSON.stringify(content);
}

export function decodeMessage(text: string): Message {
  if (text.length > MAX_MESSAGE_BYTES) throw new Error('A message is too large.');
  return checked(message, JSON.parse(text), 'A message');
}

// What travels over a queue, as MessagePack. Every value arrives exactly: NaN, −0, and typed arrays bit for bit.
import { createHash } from 'node:crypto';
import { isFloat32Array } from 'node:util/types';
import * as messagePack from '@msgpack/msgpack';
import type { z } from 'zod';

const extensionCodec = new messagePack.ExtensionCodec();
extensionCodec.register({
  type: 0,
  encode: (value) =>
    isFloat32Array(value) ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : null,
  // A copy, because the bytes need not be aligned.
  decode: (bytes) => new Float32Array(new Uint8Array(bytes).buffer),
});

export function encode(value: unknown): Buffer {
  // As an integer, −0 would lose its sign.
  const bytes = messagePack.encode(value, {
    extensionCodec,
    forceIntegerToFloat: true,
    ignoreUndefined: true,
  });
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export const decode = (bytes: Uint8Array): unknown => messagePack.decode(bytes, { extensionCodec });

/** @param earlier the hash of what these bytes belong to */
export const hashOf = (bytes: Uint8Array, earlier = ''): string =>
  createHash('sha256').update(earlier).update(bytes).digest('hex');

/** @param what begins the error's sentence */
export function checked<T>(schema: z.ZodType<T>, content: unknown, what: string): T {
  const result = schema.safeParse(content);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Error(`${what} is not valid${path.length > 0 ? ` at ${path.join('.')}` : ''}: ${message}.`);
}

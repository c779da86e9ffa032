// Numbers travel as their bytes, so NaN, −0 and every last digit arrive as they left.
import type { z } from 'zod';

export function bytesOf({ buffer, byteOffset, byteLength }: Float32Array | Float64Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** Copies, because a Buffer need not be aligned. */
export function numbersOf<T>(kind: new (buffer: ArrayBuffer) => T, bytes: Buffer): T {
  return new kind(new Uint8Array(bytes).buffer);
}

/** @param what begins the error's sentence */
export function checked<T>(schema: z.ZodType<T>, content: unknown, what: string): T {
  const result = schema.safeParse(content);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Error(`${what} is not valid${path.length > 0 ? ` at ${path.join('.')}` : ''}: ${message}.`);
}

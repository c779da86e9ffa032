import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { InputError } from '@spicule/messages';
import { reading } from '../files/file-error';
import { kindOf, refuseForeignFormat } from '../files/file-kind';
import { LIMITS } from '../limits';

const SAMPLE_BYTES = 4096;

export function checkTextSize(bytes: number, name: string): void {
  if (bytes <= LIMITS.textBytes) return;
  throw new InputError(
    `${name} is larger than ${LIMITS.textBytes / 2 ** 20} MB, the limit for a text file.`,
    'Check that it is the right file, or keep only the rows and columns that you need.',
  );
}

/** Text in UTF-8, or in the encoding that its byte-order mark names. Letters of a code page beyond ASCII become U+FFFD. */
export function decodeText(bytes: Buffer, name: string): string {
  refuseForeignFormat(bytes, name);
  const text = legacyHookDecode(bytes);
  const sample = text.slice(0, SAMPLE_BYTES);
  const controls = sample.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  if (kindOf(bytes) !== 'other' || controls > 2 + sample.length / 20) {
    throw new InputError(
      `${name} is not a text file.`,
      'Check that it is the right file, and complete. Save text as UTF-8, or as UTF-16 with a byte-order mark.',
    );
  }
  return text;
}

/** In pieces, because a pipe does not tell its size. */
function readLimited(descriptor: number, path: string): Buffer {
  checkTextSize(fstatSync(descriptor).size, path);
  const pieces: Buffer[] = [];
  const buffer = Buffer.alloc(2 ** 16);
  for (let total = 0, count; (count = readSync(descriptor, buffer)) > 0;) {
    checkTextSize((total += count), path);
    pieces.push(Buffer.from(buffer.subarray(0, count)));
  }
  return Buffer.concat(pieces);
}

/** Reads a text file however it was saved: see `decodeText`. */
export function readText(path: string): string {
  const descriptor = reading(path, () => openSync(path, 'r'));
  try {
    const bytes = reading(path, () => readLimited(descriptor, path));
    return decodeText(bytes, path);
  } finally {
    closeSync(descriptor);
  }
}

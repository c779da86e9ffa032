// A run is a pure function of its simulations. So a checkpoint is just the finished ones, and resuming replays them.
import { createHash } from 'node:crypto';
import { type Dirent, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeFileAtomic } from '@spicule/io';
import { removeIfEmpty } from './folder/ledger';

const IDENTITY_BYTES = 12;
const CHECKSUM_BYTES = 32;
const SAVE_INTERVAL_MS = 10_000;
const PART_NAME = /^part-[0-9a-f]{16}\.v1$/;

const checksum = (bytes: Buffer): Buffer => createHash('sha256').update(bytes).digest();

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

const partsIn = (folder: string): string[] =>
  entriesOf(folder).flatMap(({ name }) => (PART_NAME.test(name) ? join(folder, name) : []));

/** Other files stay: a checkpoint is a common name for a folder. */
export function removeCheckpoint(folder: string): void {
  const parts = partsIn(folder);
  for (const path of parts) rmSync(path);
  if (parts.length > 0) removeIfEmpty(folder);
}

/** With those of each version that took the run over. */
export function removeCheckpoints(folder: string): void {
  const versions = entriesOf(folder).filter(
    (entry) => entry.isDirectory() && /^\d+\.\d+\.\d+/.test(entry.name),
  );
  for (const { name } of versions) removeCheckpoint(join(folder, name));
  removeCheckpoint(folder);
  if (versions.length > 0) removeIfEmpty(folder);
}

/** Each part is a checksum, then records of an identity, a uint32 count and that many float32. */
export class Journal {
  private readonly stored = new Map<string, Buffer>();
  private pending: Buffer[] = [];
  private savedMs = performance.now();

  constructor(private readonly folder: string) {
    for (const path of partsIn(folder)) this.load(readFileSync(path));
  }

  /** Simulations that were found on disk, and not yet recalled. */
  get size(): number {
    return this.stored.size;
  }

  recall(identity: Buffer): Float32Array | undefined {
    const name = identity.toString('hex', 0, IDENTITY_BYTES);
    const bytes = this.stored.get(name);
    this.stored.delete(name);
    return bytes && new Float32Array(Uint8Array.from(bytes).buffer);
  }

  record(identity: Buffer, result: Float32Array): void {
    const count = Buffer.alloc(4);
    count.writeUInt32LE(result.length);
    this.pending.push(identity.subarray(0, IDENTITY_BYTES), count, Buffer.from(result.slice().buffer));
    if (performance.now() - this.savedMs > SAVE_INTERVAL_MS) this.save();
  }

  /** Adds one whole file, and never touches an earlier one. */
  save(): void {
    this.savedMs = performance.now();
    if (this.pending.length === 0) return;
    const records = Buffer.concat(this.pending);
    const sum = checksum(records);
    writeFileAtomic(join(this.folder, `part-${sum.toString('hex', 0, 8)}.v1`), Buffer.concat([sum, records]));
    this.pending = [];
  }

  /** A damaged part is passed over: its simulations just run again. */
  private load(part: Buffer): void {
    const records = part.subarray(CHECKSUM_BYTES);
    if (!checksum(records).equals(part.subarray(0, CHECKSUM_BYTES))) return;
    for (let at = 0; at < records.length;) {
      const start = at + IDENTITY_BYTES + 4;
      const end = start + 4 * records.readUInt32LE(start - 4);
      this.stored.set(records.toString('hex', at, at + IDENTITY_BYTES), records.subarray(start, end));
      at = end;
    }
  }
}

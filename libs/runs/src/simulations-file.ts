// simulations.bin: a line of JSON, then each simulation's θ as float32 and its summaries as uint16, little-endian.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { KeptSimulations } from '@spicule/inference';
import { column, extent, range } from '@spicule/numerics';
import { z } from 'zod';
import { ownership } from './folder/ledger';
import { RUN_FILES } from './folder/names';

const pairs = z.array(z.array(z.number()).length(2));
const header = z.object({
  formatVersion: z.literal(1),
  basis: z.string(),
  searched: pairs,
  /** Each summary's least value, and its step. The step is far below the noise, and halves the file. */
  scales: pairs,
});

/** The code of a summary that is not finite. */
const FAILED = 0xffff;

export function formatSimulations({ basis, searched, simulations }: KeptSimulations): Uint8Array {
  const rows = simulations.map(({ summaries }) => summaries);
  const scales = range(rows[0].length).map((j) => {
    const [least, most] = extent(column(rows, j).filter(Number.isFinite));
    return [least, (most - least) / (FAILED - 1)];
  });
  const body = Buffer.alloc(rows.length * (4 * searched.length + 2 * scales.length));
  let at = 0;
  for (const { theta, summaries } of simulations) {
    for (const value of theta) at = body.writeFloatLE(value, at);
    scales.forEach(([least, step], j) => {
      const code = Number.isFinite(summaries[j]) ? Math.round((summaries[j] - least) / step || 0) : FAILED;
      at = body.writeUInt16LE(code, at);
    });
  }
  return Buffer.concat([
    Buffer.from(`${JSON.stringify({ formatVersion: 1, basis, searched, scales })}\n`),
    body,
  ]);
}

export function parseSimulations(bytes: Buffer): KeptSimulations {
  const start = bytes.indexOf('\n') + 1;
  const { basis, searched, scales } = header.parse(JSON.parse(bytes.toString('utf8', 0, start)));
  const size = 4 * searched.length + 2 * scales.length;
  const simulations = range((bytes.length - start) / size).map((i) => {
    const at = start + i * size;
    const summaries = new Float32Array(scales.length).map((_, j) => {
      const code = bytes.readUInt16LE(at + 4 * searched.length + 2 * j);
      return code === FAILED ? NaN : scales[j][0] + code * scales[j][1];
    });
    return { theta: Float64Array.from(searched, (_, j) => bytes.readFloatLE(at + 4 * j)), summaries };
  });
  return { basis, searched, simulations };
}

/** Nothing, if the file is missing or no longer has the bytes that the run wrote. They can all be made again. */
export function readSimulations(folder: string): KeptSimulations | undefined {
  const [name] = ownership(folder, [RUN_FILES.simulations]).ours;
  return name ? parseSimulations(readFileSync(join(folder, name))) : undefined;
}

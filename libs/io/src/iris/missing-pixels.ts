// The ways in which a Level 2 file says that a pixel has no value, and those in which it has lost some.
import { SATURATED_DN } from '@spicule/instrument';
import { unfinished } from '../files/byte-source';
import type { Hdu } from '../fits/hdu';

/** −200 marks a missing pixel, and −199 a clipped one. */
const CLIPPED_DN = -199;
/** With IRIS's scaling these would be 16 pixels in a row at exactly 7992 DN. */
const ZERO_BYTES = Buffer.alloc(32);
/** A dark pixel is exactly 0 once in 12 times, so chance gives a run of this length once in 4×10⁸ pixels. */
export const ZERO_RUN = 8;

/** Whether a run of empty rows starts or ends in the middle of a row, as no program's fill does. */
function hasRaggedGap(bytes: Buffer, rowBytes: number): boolean {
  const emptyRow = Buffer.alloc(rowBytes);
  const rows = Array.from({ length: bytes.length / rowBytes }, (_, row) =>
    bytes.subarray(row * rowBytes, (row + 1) * rowBytes),
  );
  const zerosAtEnd = (row: Buffer): number => rowBytes - 1 - row.findLastIndex(Boolean);
  const zerosAtStart = (row: Buffer): number => row.findIndex(Boolean);
  const isFilled = rows.map((row) => !row.equals(emptyRow));
  return rows.some((_, row) =>
    [-1, 1].some((side) => {
      if (isFilled[row] || !isFilled[row + side] || !isFilled[row + 2 * side]) return false;
      const zeros = side < 0 ? zerosAtEnd : zerosAtStart;
      return zeros(rows[row + side]) > zeros(rows[row + 2 * side]) + ZERO_BYTES.length;
    }),
  );
}

/**
 * A download in parts leaves zero bytes where a part never came, and the file has its full length.
 * @param bytes of some rows of one exposure, which is counted from 0
 */
export function checkDownloaded(bytes: Buffer, { header, rowBytes }: Hdu, exposure: number): void {
  if (!bytes.includes(ZERO_BYTES)) return;
  const canBeFill = header.number('BZERO', 0) === 0 || header.optionalNumber('BLANK') === 0;
  if (canBeFill && !hasRaggedGap(bytes, rowBytes)) return;
  throw unfinished(header.fileName, `exposure ${exposure + 1} has a stretch of zero bytes in place of data`);
}

/** Turns the archive's fill into NaN, in place. */
export function markFill(dn: Float64Array): void {
  for (let i = 0; i < dn.length; i++) {
    if (dn[i] <= CLIPPED_DN) dn[i] = NaN;
    else if (dn[i] > SATURATED_DN) dn[i] = SATURATED_DN;
  }
}

/** Turns into NaN the runs of zeros that a program has put in place of the fill. @param dn [row][column], flat */
export function markZeroRuns(dn: Float64Array, width: number): void {
  const runs: [start: number, after: number, stride: number][] = [];
  const follow = (through: number, stride: number, first: number, end: number): void => {
    let start = through;
    let after = through;
    while (start - stride >= first && dn[start - stride] === 0) start -= stride;
    while (after < end && dn[after] === 0) after += stride;
    if (after - start >= ZERO_RUN * stride) runs.push([start, after, stride]);
  };
  // Every run covers one of these pixels, so the others need no look.
  for (let row = 0; row * width < dn.length; row++) {
    const [first, end] = [row * width, (row + 1) * width];
    for (let i = first + ZERO_RUN - 1; i < end; i += ZERO_RUN) if (dn[i] === 0) follow(i, 1, first, end);
    if (row % ZERO_RUN !== ZERO_RUN - 1) continue;
    for (let i = first; i < end; i++) if (dn[i] === 0) follow(i, width, 0, dn.length);
  }
  for (const [start, after, stride] of runs) for (let i = start; i < after; i += stride) dn[i] = NaN;
}

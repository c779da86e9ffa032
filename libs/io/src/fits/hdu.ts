import type { Span } from '@spicule/instrument';
import { range } from '@spicule/numerics';
import { type ByteSource, truncated } from '../files/byte-source';
import { BLOCK_BYTES, damaged, type Header, readHeader } from './header';

type Decoder = (view: DataView, byte: number) => number;

/** By BITPIX. FITS is big-endian, as a DataView reads by default. */
const DECODERS: Record<number, Decoder | undefined> = {
  8: (view, byte) => view.getUint8(byte),
  16: (view, byte) => view.getInt16(byte),
  32: (view, byte) => view.getInt32(byte),
  64: (view, byte) => Number(view.getBigInt64(byte)),
  [-32]: (view, byte) => view.getFloat32(byte),
  [-64]: (view, byte) => view.getFloat64(byte),
};

interface Stored {
  view: DataView;
  decode: Decoder;
  rowBytes: number;
  /** Of the wanted values in each row. */
  offsets: Int32Array;
}

interface Scaling {
  scale: number;
  zero: number;
  blank: number;
}

function pickAny(
  { view, decode, rowBytes, offsets }: Stored,
  { scale, zero, blank }: Scaling,
  values: Float64Array,
): void {
  for (let start = 0, at = 0; at < values.length; start += rowBytes) {
    for (let i = 0; i < offsets.length; i++) {
      const stored = decode(view, start + offsets[i]);
      values[at++] = stored === blank ? NaN : stored * scale + zero;
    }
  }
}

/** The archive's own kind. A loop that meets no other is compiled to integer loads. */
function pickInt16(
  { view, rowBytes, offsets }: Stored,
  { scale, zero, blank }: Scaling,
  values: Float64Array,
): void {
  for (let start = 0, at = 0; at < values.length; start += rowBytes)
    for (let i = 0; i < offsets.length; i++) values[at++] = view.getInt16(start + offsets[i]) * scale + zero;
  if (!Number.isNaN(blank)) values.forEach((value, i) => value === blank * scale + zero && (values[i] = NaN));
}

/** A header and its data, which stay on disk until they are asked for. */
export class Hdu {
  readonly header: Header;
  /** Fastest axis first. */
  readonly shape: number[];
  /** Where the next HDU starts. */
  readonly end: number;
  private readonly dataStart: number;
  private readonly valueBytes: number;
  private readonly decode: Decoder;

  constructor(
    private readonly source: ByteSource,
    offset = 0,
  ) {
    const { header, end } = readHeader(source, offset);
    const bits = header.number('BITPIX');
    const decode = DECODERS[bits];
    if (!decode) throw damaged(source.name, `BITPIX is ${bits}`);
    [this.header, this.dataStart, this.decode, this.valueBytes] = [header, end, decode, Math.abs(bits) / 8];
    this.shape = range(header.count('NAXIS', 9), 1).map((axis) => header.count(`NAXIS${axis}`, 2 ** 31));
    const values = this.shape.reduce((product, length) => product * length, this.shape.length ? 1 : 0);
    const heap = header.text('XTENSION') === 'BINTABLE' ? header.count('PCOUNT', 2 ** 53) : 0;
    const bytes = values * this.valueBytes + heap;
    if (end + bytes > source.size) {
      throw truncated(
        source.name,
        `it has ${source.size} bytes, and its headers call for at least ${end + bytes}`,
      );
    }
    this.end = end + Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
  }

  get rowBytes(): number {
    return this.shape[0] * this.valueBytes;
  }

  get hasNext(): boolean {
    return this.end < this.source.size;
  }

  next(): Hdu {
    return new Hdu(this.source, this.end);
  }

  /**
   * Physical values [row][column], flat, and NaN where blank.
   * @param rows along the slower axes, taken as one
   * @param columns along the fastest axis
   * @param inspect sees the rows' stored bytes first
   */
  read(rows: Span, columns: ArrayLike<number>, inspect?: (bytes: Buffer) => void): Float64Array {
    const { decode, rowBytes, header } = this;
    const bytes = this.source.read(this.dataStart + rows.first * rowBytes, rows.count * rowBytes);
    inspect?.(bytes);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const offsets = new Int32Array(columns).map((column) => column * this.valueBytes);
    const [scale, zero] = [header.number('BSCALE', 1), header.number('BZERO', 0)];
    const blank = header.optionalNumber('BLANK') ?? NaN;
    const values = new Float64Array(rows.count * columns.length);
    const pick = decode === DECODERS[16] ? pickInt16 : pickAny;
    pick({ view, decode, rowBytes, offsets }, { scale, zero, blank }, values);
    return values;
  }
}

export type Cards = Record<string, string | number | { raw: string } | undefined>;

export function padding(bytes: number, fill = 0): Buffer {
  return Buffer.alloc((2880 - (bytes % 2880)) % 2880, fill);
}

function headerBytes(cards: Cards): Buffer {
  const lines = Object.entries(cards).flatMap(([keyword, value]) => {
    if (value === undefined) return [];
    const text =
      typeof value === 'string'
        ? `'${value.replaceAll("'", "''").padEnd(8)}'`
        : (typeof value === 'number' ? String(value).toUpperCase() : value.raw).padStart(20);
    return `${keyword.padEnd(8)}= ${text}`.padEnd(80);
  });
  const text = Buffer.from(lines.join('') + 'END'.padEnd(80), 'latin1');
  return Buffer.concat([text, padding(text.length, 32)]);
}

export function primaryHeader(cards: Cards): Buffer {
  return headerBytes({ SIMPLE: { raw: 'T' }, BITPIX: 16, NAXIS: 0, EXTEND: { raw: 'T' }, ...cards });
}

export function imageHeader(bits: number, shape: number[], cards: Cards = {}): Buffer {
  const axes = Object.fromEntries(shape.map((length, i) => [`NAXIS${i + 1}`, length]));
  return headerBytes({
    XTENSION: 'IMAGE',
    BITPIX: bits,
    NAXIS: shape.length,
    ...axes,
    PCOUNT: 0,
    GCOUNT: 1,
    ...cards,
  });
}

/** Big-endian, without padding. */
export function encode(bits: number, values: ArrayLike<number>): Buffer {
  if (bits === 16) return Buffer.from(new Int16Array(values).buffer).swap16();
  if (bits === -32) return Buffer.from(new Float32Array(values).buffer).swap32();
  return Buffer.from(new Float64Array(values).buffer).swap64();
}

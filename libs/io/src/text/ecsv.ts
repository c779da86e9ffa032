// astropy's ECSV: a table whose comments are one YAML document, with each column's unit.
import { InputError } from '@spicule/messages';
import { parse } from 'yaml';
import { z } from 'zod';
import type { Line } from './lines';

const headerSchema = z.object({
  datatype: z.array(z.object({ name: z.coerce.string(), unit: z.string().optional() })).default([]),
  meta: z
    .union([z.map(z.unknown(), z.unknown()).transform(Object.fromEntries), z.record(z.string(), z.unknown())])
    .default({}),
});

export interface EcsvHeader {
  /** By the column's name. */
  units: Map<string, string>;
  /** The table's `meta`, as the comments that a plain table would have. */
  remarks: Line[];
}

/** Undefined unless the comments are those of an ECSV file. */
export function readEcsvHeader(comments: Line[], name: string): EcsvHeader | undefined {
  if (!/^\s*%ECSV/.test(comments[0]?.text ?? '')) return undefined;
  const { number } = comments[0];
  let header: z.infer<typeof headerSchema>;
  try {
    const yaml = comments.slice(1).map(({ text }) => text.slice(1));
    header = headerSchema.parse(parse(yaml.join('\n'), { logLevel: 'error' }));
  } catch {
    throw new InputError(
      `${name} is an ECSV file with a damaged header.`,
      'Write it again with astropy, or as plain CSV.',
    );
  }
  const texts = Object.entries(header.meta).flatMap(([key, value]) => {
    if (key === 'comments' && Array.isArray(value)) return value.map(String);
    return typeof value === 'object' ? [] : `${key}: ${value}`;
  });
  return {
    units: new Map(header.datatype.flatMap(({ name: column, unit }) => (unit ? [[column, unit]] : []))),
    remarks: texts.map((text) => ({ number, text, comment: true })),
  };
}

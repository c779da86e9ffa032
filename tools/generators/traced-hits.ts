// Source functions that scatter.c traced, beside those that the mean field gives for the same hits.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { input, onColumns, real } from '@spicule/formula';
import { meanField } from '@spicule/forward-tensor';
import {
  discLightOf,
  LINES,
  type Population,
  type Scattering,
  scatteredSource,
  sourceAtWidth,
  sourceOfHit,
  type SourceTable,
} from '@spicule/model';
import { range } from '@spicule/numerics';

/** As trace_hits.c writes them. */
const FIELDS = [
  ...[
    'population',
    'line',
    'profile',
    'riseMm',
    'speedKms',
    'cosine',
    'centralDepth',
    'chordDepth',
    'widthA',
  ],
  ...['radiusMm', 'lengthMm', 'axialMm', 'offset', 'upright', 'sideUp', 'frontUp', 'endOn', 'heightMm'],
  ...['first', 'second'],
];

/** Those of one population in one line, by field. */
export interface TracedHits {
  population: number;
  line: number;
  columns: Record<string, Float32Array>;
}

/** @param path keeps the records for the next call */
export function traceHits(program: string, words: string[], path: string, most: number): TracedHits[] {
  if (!existsSync(path))
    writeFileSync(path, execFileSync(program, words, { maxBuffer: 2 ** 28, stdio: 'pipe' }));
  const records = new Float32Array(Uint8Array.from(readFileSync(path)).buffer);
  const starts = range(Math.min(most, records.length / FIELDS.length)).map((i) => i * FIELDS.length);
  return range(2 * LINES.length).flatMap((group) => {
    const [population, line] = [group >> 1, group & 1];
    const chosen = starts.filter((at) => records[at] === population && records[at + 1] === line);
    const columns = FIELDS.map((name, k) => [name, Float32Array.from(chosen, (at) => records[at + k])]);
    return chosen.length > 0 ? [{ population, line, columns: Object.fromEntries(columns) }] : [];
  });
}

export interface Forest {
  populations: Population[];
  scattering: Scattering;
}

export const fieldOf = (
  { populations, scattering }: Forest,
  source: SourceTable,
): ReturnType<typeof meanField> =>
  meanField(populations, { ...scattering, lines: [...LINES], incoming: discLightOf(source) });

export function modelledSources(
  { populations }: Forest,
  fields: ReturnType<typeof meanField>,
  source: SourceTable,
  { population, line, columns }: TracedHits,
): Float32Array {
  const given = Object.fromEntries(FIELDS.map((name) => [name, input.value(name)]));
  const { riseMm, speedKms, cosine, centralDepth, chordDepth, widthA, radiusMm, lengthMm, axialMm, offset } =
    given;
  const tube = {
    ...{ centralDepth, chordDepth, widthA, radiusMm, lengthMm, axialMm, offset },
    vertical: [given.upright, given.sideUp, given.frontUp] as const,
    toObserver: [given.endOn, real(0), real(0)] as const,
  };
  const hit = { riseMm, speedKms, cosine, tube };
  const { core, reversal } = scatteredSource(hit, LINES[line], {
    discLight: sourceOfHit(hit, 'disc', true),
    normal: real(0),
  });
  const away = real(1).minus(given.profile);
  const { values, tables } = fields[population];
  const all: Record<string, number | Float32Array> = {
    ...columns,
    ...values,
  };
  const disc = sourceAtWidth(source, {
    line: LINES[line],
    downward: true,
    widthA: populations[population].width.quantile(0.5),
  });
  return onColumns(
    { seen: reversal.times(away.squared().times(away)).plus(core) },
    { count: columns.line.length, value: (name) => all[name], tables: { ...tables, disc } },
  ).seen;
}

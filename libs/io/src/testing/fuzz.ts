// Damages valid files at random. A reader must then return sound values or throw an InputError.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Observation } from '@spicule/instrument';
import { childKey, Random, seedKey } from '@spicule/numerics';
import { describeInput } from '../describe-input';
import { ByteSource } from '../files/byte-source';
import { readObservation, readRasters } from '../read-observation';
import { formatSpectraTable } from '../tables/format-spectra';
import { readIllumination } from '../tables/illumination';
import { readNumericTable } from '../tables/numeric-table';
import { parseSpectraTable } from '../tables/spectra-table';
import { quietSun, rasterBytes } from './raster-writer';
import { tarBytes } from './tar-writer';

const VALUES =
  '0 -1 1 2 3 7 0.5 -32 64 1E-300 1E300 1E999 8192 99999 2147483647 9007199254740993 NAN T'.split(' ');
const TOKENS = [
  ...VALUES,
  ...',;\t "\n\r#.-eD\0\ufeff−',
  '""',
  '\n# gain: ',
  '\n# units: erg\n',
  'height_Mm',
  'time_s',
  '1,234',
];
const EVERYTHING = { lines: 'available', rows: true } as const;
const FLOATS = [0, -0, NaN, Infinity, -Infinity, 1e300, -1e300, 1e-300, -200, 16182, 1e9];

type Mutation = (bytes: Buffer, random: Random) => Buffer;
const pick = <T>(items: T[], random: Random) => items[random.index(items.length)];
const splice = (bytes: Buffer, at: number, removed: number, added: Buffer) =>
  Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
/** Short far more often than long. */
const length = (random: Random) => Math.floor(4000 ** random.uniform());

const flip: Mutation = (bytes, random) =>
  splice(bytes, random.index(bytes.length), 1, Buffer.of(random.index(256)));
const cut: Mutation = (bytes, random) => bytes.subarray(0, random.index(bytes.length));
const remove: Mutation = (bytes, random) =>
  splice(bytes, random.index(bytes.length), length(random), Buffer.of());
const overwrite: Mutation = (bytes, random) => {
  const at = random.index(bytes.length);
  return Buffer.from(bytes).fill(random.index(256), at, Math.min(bytes.length, at + length(random)));
};
const copy: Mutation = (bytes, random) => {
  const from = random.index(bytes.length);
  return splice(bytes, random.index(bytes.length), 0, bytes.subarray(from, from + length(random)));
};
const token: Mutation = (bytes, random) => {
  const text = pick(TOKENS, random).repeat(random.uniform() < 0.1 ? 10 * length(random) : 1);
  return splice(bytes, Math.floor(bytes.length * random.uniform() ** 3), random.index(8), Buffer.from(text));
};
const card: Mutation = (bytes, random) => {
  const starts = [];
  for (let at = 0; at < bytes.length; at += 80)
    if (bytes[at + 8] === 61 && bytes[at + 9] === 32) starts.push(at);
  return splice(bytes, (pick(starts, random) ?? 0) + 10, 20, Buffer.from(pick(VALUES, random).padStart(20)));
};
/** Aims at the auxiliary table, which lies two blocks from the end. */
const pointing: Mutation = (bytes, random) => {
  const value = Buffer.alloc(8);
  value.writeDoubleBE(random.uniform() < 0.5 ? pick(FLOATS, random) : 1000 * random.normal());
  return splice(bytes, Math.max(0, bytes.length - 3060 - 2880) + 8 * random.index(21), 8, value);
};

function check(condition: boolean, what: string) {
  if (!condition) throw new Error(`Unsound result: ${what}`);
}

const ascends = (values: number[]) =>
  values.every((value, i) => Number.isFinite(value) && !(values[i - 1] >= value));

function checkObservation(observation: Observation) {
  const { wavelengthsA, series, noise } = observation;
  check(
    ascends(wavelengthsA) &&
      wavelengthsA.every((value) => [2796.352, 2803.531].some((line) => Math.abs(value - line) < 1.02)),
    'wavelengths',
  );
  check(series.length > 0 && ascends(series.map(({ heightMm }) => heightMm)), 'heights');
  check(
    Object.values(noise ?? {}).every((level) => level >= 0 && level < Infinity),
    'noise',
  );
  for (const { profiles, timesS = profiles.map(() => 0) } of series) {
    check(profiles.length > 0 && timesS.length === profiles.length && timesS.every(Number.isFinite), 'times');
    check(
      profiles.every((profile) => profile.length === wavelengthsA.length && profile.every(Number.isFinite)),
      'profiles',
    );
  }
}

async function readSpectra(path: string) {
  checkObservation((await readObservation([path], EVERYTHING)).observation);
  await describeInput(path);
}

function readDisc(path: string) {
  const { wavelengthsA, mus, intensities } = readIllumination(path);
  check(
    ascends(wavelengthsA) && ascends(mus) && intensities.flat().every((value) => value >= 0),
    'illumination',
  );
}

function readPoints(path: string) {
  const { header, rows } = readNumericTable(path);
  check(
    rows.every((row) => row.length === header.length && row.every(Number.isFinite)),
    'rows',
  );
}

/** A window with Mg II h, and the table that comes of it, with its comments on the instrument. */
function withBothLines(folder: string): [raster: Buffer, table: Buffer] {
  const raster = rasterBytes({
    ...{ exposures: 5, spatialBinning: 2, spectralBinning: 4, seed: 2 },
    windows: [{ name: 'Mg II k 2796', firstA: 2794.2, pixels: 460 }],
    sun: (heightMm, wavelengthA) =>
      quietSun(heightMm, wavelengthA > 2800 ? wavelengthA - 7.179 : wavelengthA),
  });
  const path = join(folder, 'seed.fits');
  writeFileSync(path, raster);
  const { observation } = readRasters([new ByteSource(path, path, raster.length)], EVERYTHING);
  return [raster, Buffer.from(formatSpectraTable(observation))];
}

function targets(folder: string) {
  const [wide, measured] = withBothLines(folder);
  const small = { exposures: 3, rows: 130, spatialBinning: 2, spectralBinning: 2, seed: 1 };
  const [raster, floats] = [rasterBytes(small), rasterBytes({ ...small, spectralBinning: 1, bits: -32 })];
  const archive = tarBytes([{ path: `${'long'.repeat(30)}.fits`, content: raster }]);
  const grid = Array.from({ length: 12 }, (_, i) => (2795.8 + 0.1 * i).toFixed(2));
  const rows = [3, 3, 3, 5, 5].map((heightMm, i) => [
    heightMm,
    i,
    ...grid.map((at) => quietSun(heightMm, Number(at)).toFixed(1)),
  ]);
  const spectra = formatSpectraTable(
    parseSpectraTable(`# gain: 206\n# floor: 4450\nheight_Mm,time_s,${grid}\n${rows.join('\n')}`, 'seed')
      .observation,
  );
  const cells = [['height_Mm', 'time_s', ...grid], ...rows];
  const transposed = cells[0].map((_, column) => cells.map((row) => row[column])).join('\n');
  const long = rows.flatMap(([heightMm, timeS, ...profile]) =>
    profile.map((value, i) => [heightMm, timeS, grid[i], value]),
  );
  const melted = `height_Mm,time_s,wavelength,intensity\n${long.join('\n')}`;
  const disc = `wavelength_A,0.1,1\n${grid.map((at) => `${at},5e4,${quietSun(-1, Number(at))}`).join('\n')}`;
  const [binary, textual] = [
    [flip, cut, remove, overwrite],
    [flip, cut, remove, copy, token, token, token, token],
  ];
  const fits = [...binary, card, card, card, card, pointing, pointing, pointing];
  return [
    { name: 'a.fits', bytes: raster, mutations: fits, read: readSpectra },
    { name: 'b.fits', bytes: floats, mutations: [...fits, overwrite, overwrite], read: readSpectra },
    { name: 'c.fits', bytes: wide, mutations: fits, read: readSpectra },
    { name: 'e.csv', bytes: measured, mutations: textual, read: readSpectra },
    { name: 'a.tar', bytes: archive, mutations: [...binary, token], read: readSpectra },
    { name: 'a.tar.gz', bytes: gzipSync(archive), mutations: binary, read: readSpectra },
    { name: 'a.csv', bytes: Buffer.from(spectra), mutations: textual, read: readSpectra },
    {
      name: 'b.csv',
      bytes: Buffer.from(spectra.replaceAll(',', ';').replaceAll('.', ',')),
      mutations: textual,
      read: readSpectra,
    },
    { name: 'c.csv', bytes: Buffer.from(transposed), mutations: textual, read: readSpectra },
    { name: 'd.csv', bytes: Buffer.from(melted), mutations: textual, read: readSpectra },
    { name: 'disc.csv', bytes: Buffer.from(disc), mutations: textual, read: readDisc },
    {
      name: 'points.txt',
      bytes: Buffer.from('# a b c\n1.5 2 3D0\n4 5 6\n7 8 9\n'),
      mutations: textual,
      read: readPoints,
    },
  ];
}

/** Returns a function that runs one numbered case, and rejects if a reader misbehaves. The file stays in `folder`. */
export function fuzzer(folder: string, seed: number) {
  const all = targets(folder);
  return async (index: number): Promise<'read' | 'refused'> => {
    const random = new Random(childKey(seedKey(seed), index));
    const { name, bytes, mutations, read } = all[index % all.length];
    let damaged: Buffer = bytes;
    for (let left = 1 + random.index(3); left > 0; left--) damaged = pick(mutations, random)(damaged, random);
    const path = join(folder, name);
    writeFileSync(path, damaged);
    try {
      await read(path);
      return 'read';
    } catch (error) {
      const { name: kind, message } = error as Error;
      if (kind === 'InputError' && message.includes(name) && message.length < 2000) return 'refused';
      throw new Error(`Case ${index} of seed ${seed}, in ${path}: ${message.slice(0, 500)}`, {
        cause: error,
      });
    }
  };
}

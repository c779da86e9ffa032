import { type Exposure, headerReach, mmPerArcsec, type Observation, startedMs } from '@spicule/instrument';
import { extent, median } from '@spicule/numerics';
import { gather } from './files/gather';
import { Scratch } from './files/scratch';
import type { FileExposure } from './iris/exposures';
import { listExposures } from './iris/sequence';
import { readTable, soleTable } from './read-observation';

export interface RasterDescription {
  kind: 'raster';
  files: number;
  /** Of the first usable exposure, in ISO 8601. */
  date: string;
  /** The observing program, in the header's words. */
  title: string;
  /** Where the slit is, such as "south limb" or "disc". */
  target: string;
  /** Those that are not missing. */
  exposures: number;
  exposureS: number;
  /** The least and the greatest height on the slit. They follow the header, which can be off by arcseconds. */
  reachArcsec: [number, number];
  reachMm: [number, number];
}

export interface TableDescription {
  kind: 'table';
  heightsMm: number[];
  /** At each height. */
  profiles: number[];
  wavelengths: number;
  statesNoise: boolean;
}

export type InputDescription = RasterDescription | TableDescription;

const COMPASS = ['north', 'north-west', 'west', 'south-west', 'south', 'south-east', 'east', 'north-east'];

function targetOf({ origin, step, raster }: Exposure, [least, greatest]: number[]): string {
  if (greatest < 0) return 'disc';
  const [x, y] = origin.map((arcsec, axis) => arcsec + (step[axis] * raster.rows) / 2);
  const side = COMPASS.at(Math.round((4 * Math.atan2(x, y)) / Math.PI));
  return `${least > 0 ? 'above the ' : ''}${side} limb`;
}

function describeRasters(exposures: FileExposure[]): RasterDescription {
  const [first] = exposures;
  const reachArcsec = extent(exposures.flatMap(headerReach));
  const scale = mmPerArcsec(first.raster.distanceM);
  return {
    kind: 'raster',
    files: new Set(exposures.map(({ raster }) => raster)).size,
    date: new Date(startedMs(first)).toISOString(),
    title: first.raster.primary.text('OBS_DESC'),
    target: targetOf(first, reachArcsec),
    exposures: exposures.length,
    exposureS: median(exposures.map(({ durationS }) => durationS)),
    reachArcsec,
    reachMm: [reachArcsec[0] * scale, reachArcsec[1] * scale],
  };
}

function describeTable({ series, wavelengthsA, noise }: Observation): TableDescription {
  return {
    kind: 'table',
    heightsMm: series.map(({ heightMm }) => heightMm),
    profiles: series.map(({ profiles }) => profiles.length),
    wavelengths: wavelengthsA.length,
    statesNoise: noise !== undefined,
  };
}

/** What an input holds. Of rasters only the headers are read, though a packed one must be unpacked for it. */
export async function describeInput(path: string): Promise<InputDescription> {
  const scratch = new Scratch();
  try {
    const sources = await gather([path], scratch, () => {});
    const table = soleTable(sources);
    return table
      ? describeTable(readTable(table, { rows: false }).observation)
      : describeRasters(listExposures(sources, [], { pool: true }));
  } finally {
    scratch.close();
  }
}

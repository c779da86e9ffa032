// Cuts the work into tiles. A compiler needs a program for each shape of tile, so there it pads them to a few shapes.
import { MAX_INDEX } from '@spicule/devices';
import { extent, range } from '@spicule/numerics';
import type { Scene } from '../scene/scene';
import { HITS_PER_TURN } from './transfer';

/** For one forest on one ray. */
export interface Sizes {
  /** Spicules of one population. */
  slots: number;
  /** Wavelengths. */
  cells: number;
}

/** Each of its rows holds so many rays, forests and cells of one particle. */
export interface Tile extends Sizes {
  rows: number;
  rays: number;
  forests: number;
}

export interface Row {
  particle: number;
  firstRay: number;
  firstForest: number;
  firstCell: number;
}

export function sizesOf({ populations, grid }: Scene): Sizes {
  const most = Math.max(1, ...populations.map(({ counts }) => extent(counts)[1]));
  return { slots: HITS_PER_TURN * Math.ceil(most / HITS_PER_TURN), cells: grid.cells };
}

/** Empty slots cost nothing in the transfer, so the steps are long. A GPU loses less on them than on one more program. */
const SLOTS = { first: { processor: 256, gpu: 1024 }, ratio: 4 };
/** All but the narrowest lines take one row. */
const CELLS = 128;

function padded(slots: number, gpu: boolean): Sizes {
  let room = SLOTS.first[gpu ? 'gpu' : 'processor'];
  while (room < slots) room *= SLOTS.ratio;
  return { slots: room, cells: CELLS };
}

/** An upper bound on the memory that one forest takes on one ray, op by op. */
const rayBytes = ({ slots, cells }: Sizes, populations: number): number =>
  4 * (64 * populations * slots + 16 * cells);
/** A row's tables have up to 2¹⁷ entries, and their indices must stay exact. */
const MOST_ROWS = 16;
/** The tables of one row. */
const ROW_BYTES = 2 ** 20;

export interface Work {
  rays: number;
  forests: number;
  populations: number;
  budgetBytes: number;
  gpu: boolean;
  compiles: boolean;
}

/** The largest even part of `count` that is within `room`. */
const evenPart = (count: number, room: number): number =>
  Math.ceil(count / Math.ceil(count / Math.max(1, room)));

function tileOf(own: Sizes, work: Work): Tile {
  const sizes = work.compiles ? padded(own.slots, work.gpu) : own;
  const [byIndex, bytes] = [MAX_INDEX / (work.populations * sizes.slots), rayBytes(sizes, work.populations)];
  const room = Math.floor(Math.min(byIndex, (work.budgetBytes - ROW_BYTES) / bytes));
  // Where any shape will do, high rays need not wait through the many hits of a low one.
  const rays = work.compiles ? evenPart(work.rays, room) : 1;
  const forests = evenPart(work.forests, Math.floor(room / rays));
  // Rows that stay empty cost a processor too much, and larger launches gain it nothing.
  const byMemory = work.budgetBytes / (ROW_BYTES + rays * forests * bytes);
  const most = Math.max(1, Math.min(work.gpu ? MOST_ROWS : 1, byMemory, byIndex / (rays * forests)));
  // A chunk of particles is a power of two as well.
  return { ...sizes, rows: 2 ** Math.floor(Math.log2(most)), rays, forests };
}

function rowsOf(particle: number, { cells }: Sizes, tile: Tile, work: Work): Row[] {
  const firsts = (count: number, part: number): number[] =>
    range(Math.ceil(count / part)).map((k) => k * part);
  return firsts(work.rays, tile.rays).flatMap((firstRay) =>
    firsts(work.forests, tile.forests).flatMap((firstForest) =>
      firsts(cells, tile.cells).map((firstCell) => ({ particle, firstRay, firstForest, firstCell })),
    ),
  );
}

/** The largest particles choose the tiles, and smaller ones fill the rows that they leave. */
export function planTiles(particles: Sizes[], work: Work): { tile: Tile; rows: Row[] }[] {
  const plan: { tile: Tile; rows: Row[] }[] = [];
  for (const particle of range(particles.length).sort((a, b) => particles[b].slots - particles[a].slots)) {
    const last = plan.at(-1);
    const shared = last ? rowsOf(particle, particles[particle], last.tile, work) : [];
    if (last && last.rows.length + shared.length <= last.tile.rows) {
      last.rows.push(...shared);
      continue;
    }
    const tile = tileOf(particles[particle], work);
    const rows = rowsOf(particle, particles[particle], tile, work);
    for (let first = 0; first < rows.length; first += tile.rows)
      plan.push({ tile, rows: rows.slice(first, first + tile.rows) });
  }
  return plan;
}

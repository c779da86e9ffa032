// Cuts the work into tiles. A compiler needs a program for each shape of tile, so there it pads them to a few shapes.
// Padding changes no result.
import { MAX_INDEX } from '@spicule/devices';
import { extent, range } from '@spicule/numerics';
import type { Scene } from '../scene/scene';
import type { Bins } from './bins';

/** For one forest on one ray. */
export interface Sizes {
  /** Spicules of one population. */
  slots: number;
  /** Thin layers along the ray, which tell how much lies in front of a hit. */
  layers: number;
  /** Thick layers, within which hits count as mixed. */
  slabs: number;
  bins: number;
  /** Wavelengths. */
  cells: number;
}

/** Each of its rows holds so many rays and forests of one particle. */
export interface Tile extends Sizes {
  rows: number;
  rays: number;
  forests: number;
}

export interface Row {
  particle: number;
  firstRay: number;
  firstForest: number;
}

const SLABS_PER_E_FOLD = 8;
const SPICULES_PER_LAYER = 4;
const LAYERS = { least: 256, most: 4096 };
/** Whole vectors, because the processor rounds differently in a loop's remainder. */
const LANES = 16;

const layersFor = (slots: number): number =>
  Math.max(LAYERS.least, Math.min(LAYERS.most, Math.ceil(slots / SPICULES_PER_LAYER)));

export function sizesOf({ populations, grid, depth }: Scene, bins: Bins): Sizes {
  const most = Math.max(1, ...populations.map(({ counts }) => extent(counts)[1]));
  const slots = LANES * Math.ceil(most / LANES);
  const slabs = Math.ceil(1 + SLABS_PER_E_FOLD * Math.log1p(depth));
  return { slots, layers: layersFor(slots), slabs, bins: bins.count, cells: grid.cells };
}

/** The sizes that a program may have: the first, and that times any power of the ratio. */
type Ladder = [first: number, ratio: number];

/**
 * A program takes seconds to compile. Few forests waste less than that on padding, and they serve the early rounds,
 * whose sizes span the whole prior. So their ladders are coarse.
 */
const LADDERS: Record<'coarse' | 'fine', Record<'slots' | 'slabs' | 'cells', Ladder>> = {
  coarse: { slots: [1280, 8], slabs: [27, 3], cells: [224, 4] },
  fine: { slots: [224, 2], slabs: [16, Math.SQRT2], cells: [96, Math.SQRT2] },
};
const FEW_FORESTS = 50;
/** Lines of one width have about so many, and those of many widths several times more. */
const BINS_PER_CELL = 1.5;

function climb(size: number, [first, ratio]: Ladder, unit = 1): number {
  for (let rung = first; ; rung *= ratio) {
    const whole = unit * Math.round(rung / unit);
    if (whole >= size) return whole;
  }
}

export function padded(sizes: Sizes, forests: number): Sizes {
  const ladders = LADDERS[forests <= FEW_FORESTS ? 'coarse' : 'fine'];
  const slots = climb(sizes.slots, ladders.slots, LANES);
  // The nearest ratio, and not the next: a few more bins than usual then need no program of their own.
  const doublings = Math.max(0, Math.round(Math.log2(sizes.bins / sizes.cells / BINS_PER_CELL)));
  const binsPerCell = BINS_PER_CELL * 2 ** doublings;
  const cells = climb(Math.max(sizes.cells, sizes.bins / binsPerCell), ladders.cells, LANES);
  return {
    slots,
    layers: layersFor(slots),
    slabs: climb(sizes.slabs, ladders.slabs),
    bins: binsPerCell * cells,
    cells,
  };
}

const SIZE_NAMES = ['slots', 'layers', 'slabs', 'bins', 'cells'] as const;
const fits = (needed: Sizes, room: Sizes): boolean => SIZE_NAMES.every((name) => needed[name] <= room[name]);

/** An upper bound on the memory that one forest takes on one ray, op by op. */
function rayBytes({ slots, layers, slabs, bins, cells }: Sizes): number {
  return 4 * (64 * slots + 4 * layers + slabs * (2 * bins + 8 * cells));
}

/** The tables of a row, and its matrix from bins to cells while that is computed. */
const rowBytes = ({ bins, cells }: Sizes): number => 2 ** 20 + 4 * 3 * bins * cells;

export interface Work {
  rays: number;
  forests: number;
  budgetBytes: number;
  /** Keeps the indices into the rows' tables exact, too. */
  mostRows: number;
}

/** The largest even part of `count` that is within `room`. */
const evenPart = (count: number, room: number): number =>
  Math.ceil(count / Math.ceil(count / Math.max(1, room)));

function tileOf(sizes: Sizes, work: Work): Tile {
  const byIndex = MAX_INDEX / Math.max(sizes.layers, 2 * sizes.slabs * sizes.bins);
  const room = Math.floor(Math.min(byIndex, (work.budgetBytes - rowBytes(sizes)) / rayBytes(sizes)));
  const rays = evenPart(work.rays, room);
  const forests = evenPart(work.forests, Math.floor(room / rays));
  const byMemory = work.budgetBytes / (rowBytes(sizes) + rays * forests * rayBytes(sizes));
  const rows = Math.max(1, Math.floor(Math.min(work.mostRows, byMemory, byIndex / (rays * forests))));
  return { ...sizes, rows, rays, forests };
}

function rowsOf(particle: number, tile: Tile, work: Work): Row[] {
  const firsts = (name: 'rays' | 'forests'): number[] =>
    range(Math.ceil(work[name] / tile[name])).map((part) => part * tile[name]);
  return firsts('rays').flatMap((firstRay) =>
    firsts('forests').map((firstForest) => ({ particle, firstRay, firstForest })),
  );
}

/** The largest particles choose the tiles, and smaller ones fill the rows that they leave. */
export function planTiles(particles: Sizes[], work: Work): { tile: Tile; rows: Row[] }[] {
  const plan: { tile: Tile; rows: Row[] }[] = [];
  const bySize = range(particles.length).sort((a, b) => rayBytes(particles[b]) - rayBytes(particles[a]));
  for (const particle of bySize) {
    const sizes = particles[particle];
    const host = plan.find(
      ({ tile, rows }) => fits(sizes, tile) && rows.length + rowsOf(particle, tile, work).length <= tile.rows,
    );
    if (host) {
      host.rows.push(...rowsOf(particle, host.tile, work));
      continue;
    }
    const tile = tileOf(sizes, work);
    const rows = rowsOf(particle, tile, work);
    for (let first = 0; first < rows.length; first += tile.rows)
      plan.push({ tile, rows: rows.slice(first, first + tile.rows) });
  }
  return plan;
}

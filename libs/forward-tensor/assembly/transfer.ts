// Light through the ordered hits, and then through the instrument.
import {
  add,
  constant,
  div,
  exp2,
  least,
  madd,
  most,
  mul,
  nearestInteger,
  nmadd,
  one,
  sub,
  zero,
} from '../../devices/assembly/vector';

// The columns of the hits. Each line then has one of depths on the covered part, and one of source functions.
// If the lines are `reversed`, a column of each line's reversals follows those.
const LINK = 0;
const AWAY_KMS = 1;
const WIDTH_A = 2;
const PER_COVERING = 3;
const DEPTH = 4;
const SOURCE = 5;

/** A hit's line centre is rounded to this share of a cell. */
const PHASES_PER_CELL = 32;
const PHASES = 4 * PHASES_PER_CELL;
const MAX_WINDOW = 32;
/** [phase][window]: the absorption profile, for each place of its centre within one vector of cells. */
const PROFILES = memory.data(PHASES * MAX_WINDOW * 16, 16);
/** (eᵈ − 1) / d in powers of d, fitted so that 1 − e⁻ᵈ comes out within 0.12% at every depth; and the least exponent of a profile. */
const K = memory.data<f32>([0.5096172, 0.16015995, 0.01877943, 0.02478358, -40]);

let windowBytes: usize;
/** Intensity by line and cell, with a window's room at either end for the hits that lie outside. */
let padded: usize;
let paddedBytes: usize;
let restPlace: f32;
let restCells: f32;
let kmsCells: f32;

/**
 * @param at room for `cells` + 8 × `window` + 8 values for each line
 * @param window vectors of cells that one hit touches
 * @param restCell where the rest wavelength lies, in cells
 */
export function setGrid(
  at: usize,
  cells: i32,
  window: i32,
  restCell: f32,
  cellsPerKms: f32,
  widthCells: f32,
): void {
  windowBytes = window << 4;
  padded = at;
  paddedBytes = (((cells + 3) >> 2) << 4) + 2 * windowBytes;
  const firstCentre: f32 = f32(window) * 2 - 2.5;
  restPlace = (restCell + f32(window) * 4 - firstCentre) * f32(PHASES_PER_CELL);
  restCells = restCell;
  kmsCells = cellsPerKms;
  const scale = f32x4.splat(<f32>Math.sqrt(Math.LOG2E) / widthCells);
  for (let phase = 0, to = PROFILES; phase < PHASES; phase++) {
    for (let cell = 0; cell < 4 * window; cell += 4, to += 16) {
      const x = mul(
        scale,
        add(f32x4(0, 1, 2, 3), f32x4.splat(<f32>cell - firstCentre - <f32>phase / f32(PHASES_PER_CELL))),
      );
      v128.store(to, exp2(f32x4.neg(least(mul(x, x), f32x4.splat(40)))));
    }
  }
}

/** @param d the depth in each of four cells, on the part of the pixel that the hit covers */
function absorb(cell: usize, d: v128, source: v128, perCovering: v128): void {
  const upper = madd(d, madd(d, constant(K, 3), constant(K, 2)), constant(K, 1));
  const grown = mul(d, madd(d, madd(d, upper, constant(K, 0)), one()));
  const intensity = v128.load(cell);
  v128.store(
    cell,
    madd(sub(source, intensity), div(grown, madd(grown, perCovering, perCovering)), intensity),
  );
}

/** The source function at a profile φ: `core` + `reversal` (1 − φ)³. */
function shine(profile: v128, core: v128, reversal: v128): v128 {
  const away = sub(one(), profile);
  return madd(mul(away, away), mul(away, reversal), core);
}

function darken(lines: i32): void {
  for (let at = padded, end = padded + lines * paddedBytes; at < end; at += 16) v128.store(at, zero());
}

/** For hits that all have the width that `setGrid` was given. Their profile is read from its table. */
export function transferOneWidth(
  hits: usize,
  stride: usize,
  count: i32,
  first: usize,
  lines: i32,
  reversed: bool,
): void {
  const window = windowBytes;
  const places = hits + AWAY_KMS * stride;
  const links = hits + LINK * stride;
  const perCoverings = hits + PER_COVERING * stride;
  const rest = f32x4.splat(restPlace);
  const slope = f32x4.splat(kmsCells * f32(PHASES_PER_CELL));
  const last = f32x4.splat(<f32>(((paddedBytes - window) >> 4) * PHASES));
  for (let at = places, end = places + ((<usize>count) << 2); at < end; at += 16) {
    v128.store(at, nearestInteger(least(last, most(zero(), madd(v128.load(at), slope, rest)))));
  }
  darken(lines);
  for (let line = 0; line < lines; line++) {
    const grid = padded + line * paddedBytes;
    const depths = hits + (DEPTH + 2 * line) * stride;
    const sources = hits + (SOURCE + 2 * line) * stride;
    const reversals = hits + (DEPTH + 2 * lines + line) * stride;
    for (let left = count, hit = first; left > 0; left--, hit = load<usize>(links + hit)) {
      const place = load<usize>(places + hit);
      const depth = v128.load32_splat(depths + hit);
      const source = v128.load32_splat(sources + hit);
      const perCovering = v128.load32_splat(perCoverings + hit);
      const cell = grid + ((place / PHASES) << 4);
      const profile = PROFILES + (place % PHASES) * window;
      if (reversed) {
        const reversal = v128.load32_splat(reversals + hit);
        for (let at: usize = 0; at < window; at += 16) {
          const shape = v128.load(profile + at);
          absorb(cell + at, mul(depth, shape), shine(shape, source, reversal), perCovering);
        }
        continue;
      }
      absorb(cell, mul(depth, v128.load(profile)), source, perCovering);
      absorb(cell + 16, mul(depth, v128.load(profile, 16)), source, perCovering);
      absorb(cell + 32, mul(depth, v128.load(profile, 32)), source, perCovering);
      for (let at: usize = 48; at < window; at += 16)
        absorb(cell + at, mul(depth, v128.load(profile + at)), source, perCovering);
    }
  }
}

/**
 * For hits of any widths, in one line or two. Uses the two columns after those of the hits.
 * @param reach in Doppler widths from a hit's centre
 */
export function transferAnyWidths(
  hits: usize,
  stride: usize,
  count: i32,
  first: usize,
  lines: i32,
  reversed: bool,
  cellsPerA: f32,
  reach: f32,
): void {
  const grid = padded + windowBytes;
  const lineBytes = paddedBytes;
  const reversals = (DEPTH + 2 * lines) * stride;
  const starts = hits + reversals + (reversed ? lines * stride : 0);
  const groups = f32x4.splat(<f32>((paddedBytes - 2 * windowBytes) >> 4));
  const quarter = f32x4.splat(0.25);
  // The columns of velocity and width become x in the first cell and its step, where the profile is 2^−x².
  for (let i: usize = 0, end = (<usize>count) << 2; i < end; i += 16) {
    const centre = madd(
      v128.load(hits + AWAY_KMS * stride + i),
      f32x4.splat(kmsCells),
      f32x4.splat(restCells),
    );
    const width = mul(v128.load(hits + WIDTH_A * stride + i), f32x4.splat(cellsPerA));
    const half = mul(width, f32x4.splat(reach));
    const low = least(groups, most(zero(), f32x4.floor(mul(f32x4.ceil(sub(centre, half)), quarter))));
    const high = least(groups, most(zero(), add(f32x4.floor(mul(add(centre, half), quarter)), one())));
    const step = div(f32x4.splat(<f32>Math.sqrt(Math.LOG2E)), width);
    v128.store(hits + AWAY_KMS * stride + i, mul(step, sub(div(low, quarter), centre)));
    v128.store(hits + WIDTH_A * stride + i, step);
    v128.store(starts + i, i32x4.shl(nearestInteger(low), 4));
    v128.store(starts + stride + i, i32x4.shl(nearestInteger(high), 4));
  }
  darken(lines);
  const lanes = f32x4(0, 1, 2, 3);
  for (let left = count, hit = first; left > 0; left--, hit = load<usize>(hits + LINK * stride + hit)) {
    const at = hits + hit;
    const step = v128.load32_splat(at + WIDTH_A * stride);
    const groupStep = div(step, quarter);
    const perCovering = v128.load32_splat(at + PER_COVERING * stride);
    const depth = v128.load32_splat(at + DEPTH * stride);
    const source = v128.load32_splat(at + SOURCE * stride);
    const secondDepth = v128.load32_splat(at + (DEPTH + 2) * stride);
    const secondSource = v128.load32_splat(at + (SOURCE + 2) * stride);
    const reversal = reversed ? v128.load32_splat(at + reversals) : zero();
    const secondReversal = reversed ? v128.load32_splat(at + reversals + stride) : zero();
    let x = madd(lanes, step, v128.load32_splat(at + AWAY_KMS * stride));
    for (
      let cell = grid + load<usize>(starts + hit), end = grid + load<usize>(starts + stride + hit);
      cell < end;
      cell += 16
    ) {
      const profile = exp2(most(nmadd(x, x, zero()), constant(K, 4)));
      absorb(cell, mul(depth, profile), shine(profile, source, reversal), perCovering);
      if (lines > 1)
        absorb(
          cell + lineBytes,
          mul(secondDepth, profile),
          shine(profile, secondSource, secondReversal),
          perCovering,
        );
      x = add(x, groupStep);
    }
  }
}

/** @param bands per group of four pixels, in bytes: its first cell, its weights' start and end, its first pixel */
export function degrade(line: i32, bands: usize, groups: i32, spectrum: usize): void {
  const grid = padded + line * paddedBytes + windowBytes;
  for (const end = bands + (groups << 4); bands < end; bands += 16) {
    let cell = grid + load<usize>(bands);
    let even = zero();
    let odd = zero();
    for (let at = load<usize>(bands, 4), last = load<usize>(bands, 8); at < last; at += 32, cell += 8) {
      even = madd(v128.load32_splat(cell), v128.load(at), even);
      odd = madd(v128.load32_splat(cell, 4), v128.load(at, 16), odd);
    }
    // Interpolation between wide cells can undershoot.
    v128.store(spectrum + load<usize>(bands, 12), most(add(even, odd), zero()));
  }
}

// Densities of a weighted sample, on the axes that show it.
import type { Distribution } from '@spicule/model';
import { clamp, effectiveSampleSize, interpolate, quantiles, range, sum } from '@spicule/numerics';
import { domainOf, scaleOf } from '../drawing/axes';

export interface Column {
  values: number[];
  domain: [number, number];
  log: boolean;
}

const TAIL = 0.002;
/** A positive quantity that spans more than this factor gets a logarithmic axis. */
const LOG_SPAN = 12;
export const GRID = 40;

/** The axis ends with the sample, so that nothing is smoothed past the edge of a prior. */
export function columnOf(values: number[], weights: number[], mayBeLog = true): Column {
  const [least, low, high, most] = quantiles(values, [0, TAIL, 1 - TAIL, 1], weights);
  const log = mayBeLog && values.every((value) => value > 0) && high > LOG_SPAN * low;
  if (high - low <= 1e-9 * Math.abs(high)) return { values, log, domain: domainOf({}, [high]) };
  const { to, from } = scaleOf({ log });
  const margin = 0.1 * (to(high) - to(low));
  return {
    values,
    log,
    domain: [Math.max(least, from(to(low) - margin)), Math.min(most, from(to(high) + margin))],
  };
}

/** The value at a share of the way along the axis. */
export function valueAt(column: Column, share: number): number {
  const { to, from } = scaleOf(column);
  const [low, high] = column.domain.map(to);
  return from(low + share * (high - low));
}

function sharesOf(column: Column): number[] {
  const { to } = scaleOf(column);
  const [low, high] = column.domain.map(to);
  return column.values.map((value) => (to(value) - low) / (high - low));
}

/** Heights are shares of the highest, which holds the weight `peak`. Fewer effective particles get fewer bins. */
export function histogram(
  column: Column,
  weights: number[],
): { edges: number[]; heights: number[]; peak: number } {
  const bins = Math.round(clamp(Math.sqrt(effectiveSampleSize(weights)), 12, 28));
  const masses = range(bins).map(() => 0);
  sharesOf(column).forEach((share, i) => {
    if (share >= 0 && share <= 1) masses[Math.min(bins - 1, Math.floor(share * bins))] += weights[i];
  });
  const peak = Math.max(...masses);
  return {
    edges: range(bins + 1).map((k) => valueAt(column, k / bins)),
    heights: masses.map((mass) => mass / peak),
    peak,
  };
}

/** So many runs of draws each give a density, to about a tenth for 2,000 draws. Those in the tails are shorter. */
const SMOOTH_STEPS = 20;

/** The share of the draws between each edge and the next. It stays smooth where few of them fall in view. */
export function massesBetween(draws: number[], edges: number[]): number[] {
  const levels = range(SMOOTH_STEPS + 1).map((k) => Math.sin((Math.PI * k) / (2 * SMOOTH_STEPS)) ** 2);
  const { to } = scaleOf({ log: draws.every((value) => value > 0) && edges[0] > 0 });
  const places = quantiles(draws, levels).map(to);
  const below = edges.map((edge) => interpolate(places, levels, to(edge)));
  return range(edges.length - 1).map((k) => below[k + 1] - below[k]);
}

/**
 * A kernel estimate on GRID × GRID cells, row by row. The kernel has the sample's own shape, so that a narrow ridge
 * stays narrow, and particles are drawn towards the mean by as much as the kernel would spread them.
 */
export function jointDensity(x: Column, y: Column, weights: number[]): number[] {
  const total = sum(weights);
  const average = (term: (i: number) => number): number =>
    weights.reduce((all, weight, i) => all + weight * term(i), 0) / total;
  const [us, vs] = [x, y].map((column) => sharesOf(column).map((share) => GRID * share - 0.5));
  const [meanU, meanV] = [average((i) => us[i]), average((i) => vs[i])];
  const breadth = Math.min(0.25, effectiveSampleSize(weights) ** (-1 / 3));
  // The added variance, in cells², keeps a kernel from falling between the cells.
  const uu = breadth * average((i) => (us[i] - meanU) ** 2) + 0.2;
  const vv = breadth * average((i) => (vs[i] - meanV) ** 2) + 0.2;
  const uv = breadth * average((i) => (us[i] - meanU) * (vs[i] - meanV));
  const [shrink, slope, across] = [Math.sqrt(1 - breadth), uv / vv, uu - (uv * uv) / vv];
  const [reachU, reachV] = [3.5 * Math.sqrt(across), 3.5 * Math.sqrt(vv)];
  const [cells, fall] = [range(GRID * GRID).map(() => 0), Math.exp(-1 / across)];
  weights.forEach((weight, i) => {
    const [u, v] = [meanU + shrink * (us[i] - meanU), meanV + shrink * (vs[i] - meanV)];
    for (let row = Math.max(0, Math.ceil(v - reachV)); row < GRID && row <= v + reachV; row++) {
      const centre = u + slope * (row - v);
      const first = Math.max(0, Math.ceil(centre - reachU));
      // A Gaussian's ratio from one cell to the next falls by a constant factor, which saves most exponentials.
      let value = weight * Math.exp(-0.5 * ((row - v) ** 2 / vv + (first - centre) ** 2 / across));
      let ratio = Math.exp((centre - first - 0.5) / across);
      for (let cell = first; cell < GRID && cell <= centre + reachU; cell++, value *= ratio, ratio *= fall)
        cells[row * GRID + cell] += value;
    }
  });
  return cells;
}

/** The density above which a given share of the mass lies. */
export function levelHolding(cells: number[], share: number): number {
  let missing = share * sum(cells);
  return cells.toSorted((a, b) => b - a).find((cell) => (missing -= cell) <= 0) ?? 0;
}

/** Shares of a distribution, closer together in its tails. */
const SHARES = range(400).map((k) => Math.sin((Math.PI * (k + 0.5)) / 800) ** 2);

/** A distribution's mean density between each of these edges and the next. */
export function densityBetween({ quantile }: Distribution, edges: number[]): number[] {
  const values = SHARES.map((share) => quantile(share));
  const below = edges.map((edge) => interpolate(values, SHARES, edge));
  return range(edges.length - 1).map((k) => (below[k + 1] - below[k]) / (edges[k + 1] - edges[k]));
}

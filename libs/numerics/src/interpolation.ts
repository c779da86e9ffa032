export interface Bracket {
  lower: number;
  upper: number;
  /** Of the way from `lower` to `upper`. */
  share: number;
}

/** The neighbours of `x` in an ascending grid, clamped to its ends. */
export function locate(grid: ArrayLike<number>, x: number): Bracket {
  let lower = 0;
  let upper = grid.length - 1;
  while (upper - lower > 1) {
    const middle = (lower + upper) >> 1;
    if (grid[middle] > x) upper = middle;
    else lower = middle;
  }
  const span = grid[upper] - grid[lower];
  return { lower, upper, share: span > 0 ? Math.min(1, Math.max(0, (x - grid[lower]) / span)) : 0 };
}

export function interpolate(grid: ArrayLike<number>, values: ArrayLike<number>, x: number): number {
  const { lower, upper, share } = locate(grid, x);
  return values[lower] + share * (values[upper] - values[lower]);
}

/** The four nodes, of 0 … `count` − 1, and their weights that give the cubic interpolant at `place`. */
export function cubicStencil(place: number, count: number): { first: number; weights: number[] } {
  const first = Math.min(count - 4, Math.max(0, Math.floor(place) - 1));
  const [a, b, c, d] = [0, 1, 2, 3].map((node) => place - first - node);
  return { first, weights: [(-b * c * d) / 6, (a * c * d) / 2, (-a * b * d) / 2, (a * b * c) / 6] };
}

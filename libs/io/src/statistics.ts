export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** Ignores NaN, and is NaN if nothing else is left. */
export function median(values: ArrayLike<number>): number {
  const sorted = new Float64Array(values).sort();
  let count = sorted.length;
  while (count > 0 && Number.isNaN(sorted[count - 1])) count--;
  return count === 0 ? NaN : (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2;
}

/** The standard deviation of normal values about zero, untouched by a minority of outliers. */
export function robustScatter(residuals: number[]): number {
  return 1.4826 * median(residuals.map(Math.abs));
}

/** The standard error of the mean; infinite for fewer than two values. */
export function standardError(values: number[]): number {
  if (values.length < 2) return Infinity;
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** The least and the greatest, for arrays too long to spread into `Math.min`. */
export function extent(values: Iterable<number>): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return [least, greatest];
}

export function range(count: number, first = 0): number[] {
  return Array.from({ length: Math.max(0, count) }, (_, i) => first + i);
}

/** At most `count` of the items, in order and evenly spaced. */
export function spreadEvenly<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items;
  return range(count).map((i) => items[Math.floor(((i + 0.5) * items.length) / count)]);
}

/** Linear between the points of ascending `xs`, and constant beyond them. */
export function interpolate(xs: number[], ys: number[], x: number): number {
  let [low, high] = [0, xs.length - 1];
  if (x <= xs[low]) return ys[low];
  if (x >= xs[high]) return ys[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return ys[low] + ((ys[high] - ys[low]) * (x - xs[low])) / (xs[high] - xs[low]);
}

export function roundTo(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}

export function groupBy<T, K>(items: T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

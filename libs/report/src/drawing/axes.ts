import { range } from '@spicule/numerics';
import type { Axis, Layer, Panel, Point } from './figure';

const MARGIN = 0.05;

/** The coordinate in which an axis is uniform, and the way back. */
export function scaleOf({ log }: Axis): { to(value: number): number; from(place: number): number } {
  return log ? { to: Math.log10, from: (place) => 10 ** place } : { to: (x) => x, from: (x) => x };
}

export function domainOf(axis: Axis, values: number[]): [number, number] {
  if (axis.domain) return axis.domain;
  const { to, from } = scaleOf(axis);
  const places = [...values, ...(axis.zero ? [0] : [])].map(to).filter(Number.isFinite);
  if (places.length === 0) return [from(0), from(1)];
  const [low, high] = [places.reduce((a, b) => Math.min(a, b)), places.reduce((a, b) => Math.max(a, b))];
  const margin = MARGIN * (high - low || Math.abs(high) || 1);
  return [from(low - margin), from(high + margin)];
}

export type Scaled = Axis & { domain: [number, number] };

function pointsOf(layer: Layer): Point[] {
  if (layer.kind === 'lines') return layer.lines.flat();
  if (layer.kind === 'area') return layer.rings.flat();
  return layer.kind === 'points' ? layer.points : [];
}

/** A panel's x and y, as far as they are drawn. */
export function scaledAxes({ x, y, layers }: Panel): Scaled[] {
  const points = layers.flatMap(pointsOf);
  return [x, y].map((axis, k) => ({
    ...axis,
    domain: domainOf(
      axis,
      points.map((point) => point[k]),
    ),
  }));
}

/** The part of a domain in which a label keeps clear of the next panel's. */
export function inset(axis: Axis, domain: [number, number]): [number, number] {
  const { to, from } = scaleOf(axis);
  const [low, high] = domain.map(to);
  return [from(low + 0.08 * (high - low)), from(high - 0.08 * (high - low))];
}

/** At most `most` round values in the domain, and as many as that allows. */
export function ticksOf(axis: Axis, [low, high]: [number, number], most: number): number[] {
  const within = (values: number[]): number[] =>
    values.map((value) => Number(value.toPrecision(12))).filter((value) => value >= low && value <= high);
  if (axis.log && high > 10 * low) {
    const first = Math.floor(Math.log10(low));
    const decades = range(Math.ceil(Math.log10(high)) - first + 1).map((k) => 10 ** (first + k));
    const fine = within(decades.flatMap((decade) => [decade, 3 * decade]));
    const coarse = within(decades);
    return fine.length <= most ? fine : coarse.filter((_, i) => i % Math.ceil(coarse.length / most) === 0);
  }
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const choices = [1, 2, 5, 10, 20].map((factor) => {
    const step = Math.max(axis.whole ? 1 : 0, factor * decade);
    const first = Math.floor(low / step);
    return within(range(Math.ceil(high / step) - first + 1).map((k) => (first + k) * step));
  });
  const best = choices.findIndex((ticks) => ticks.length <= most);
  // One tick would give no scale.
  return choices[best].length < 2 && best > 0
    ? choices[best - 1].filter((_, i) => i % 2 === 0)
    : choices[best];
}

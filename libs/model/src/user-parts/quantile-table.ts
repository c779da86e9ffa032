// A family as a table: its quantiles at fixed shares, for values of each parameter from one limit to the other.
import { clamp, normalCdf, normalQuantile, range, sum } from '@spicule/numerics';
import { z } from 'zod';
import type { Distribution, Family } from '../families/family';
import type { Parameter } from '../part';

/** The shares are Φ(z) at even steps in z. They reach further into both tails than a simulation does. */
const [Z_REACH, Z_STEP] = [5.5, 0.025];
const ZS = range(Math.round((2 * Z_REACH) / Z_STEP) + 1).map((k) => k * Z_STEP - Z_REACH);
export const SHARES = ZS.map(normalCdf);

const densities = ZS.map((z) => Math.exp(-(z ** 2) / 2));
/** The probability that each share stands for. */
export const SHARE_WEIGHTS = densities.map((density) => density / sum(densities));

/** 5 MB in run.json, and about 1 ms in each simulation. */
export const MOST_ROWS = 2200;

const scale = z.enum(['linear', 'log']);
export type Scale = z.infer<typeof scale>;

const axis = z.strictObject({ scale, nodes: z.int().min(2).max(MOST_ROWS) });
export type Axis = z.infer<typeof axis>;

export const rowCount = (axes: Axis[]): number => axes.reduce((rows, { nodes }) => rows * nodes, 1);

export const quantileTableSchema = z
  .strictObject({
    /** One for each parameter, in their order. */
    axes: z.array(axis),
    /** Whether `values` are the quantiles or their logarithms. */
    scale,
    /** [node of the first axis]…[node of the last][share], as little-endian 32-bit floats in base 64. */
    values: z.string(),
  })
  .refine(
    ({ axes, values }) => Buffer.from(values, 'base64').length === 4 * SHARES.length * rowCount(axes),
    'the table has the wrong size',
  );
export type QuantileTable = z.infer<typeof quantileTableSchema>;

export const packValues = (values: Float32Array): string => Buffer.from(values.buffer).toString('base64');
const unpackValues = (text: string): Float32Array =>
  new Float32Array(new Uint8Array(Buffer.from(text, 'base64')).buffer);

export const toScale = (x: number, on: Scale): number => (on === 'log' ? Math.log(x) : x);
const fromScale = (x: number, on: Scale): number => (on === 'log' ? Math.exp(x) : x);

/** Chebyshev's extreme points, on the axis's scale. The polynomial through them converges for any smooth family. */
function scaledNodes({ scale, nodes }: Axis, { limits }: Parameter): number[] {
  const [low, high] = limits.map((limit) => toScale(limit, scale));
  return range(nodes).map((k) => low + ((high - low) * (1 - Math.cos((Math.PI * k) / (nodes - 1)))) / 2);
}

export const nodesOf = (along: Axis, parameter: Parameter): number[] =>
  scaledNodes(along, parameter).map((node) => clamp(fromScale(node, along.scale), ...parameter.limits));

/** Each node's weight at `value`, by the barycentric formula: ∝ (−1)ᵏ / (x − xₖ), and half that at the two ends. */
export function nodeWeights(along: Axis, parameter: Parameter, value: number): number[] {
  const gaps = scaledNodes(along, parameter).map((node) => toScale(value, along.scale) - node);
  const terms = gaps.map((gap, k) => ((k % 2 ? -1 : 1) * (k === 0 || k === along.nodes - 1 ? 0.5 : 1)) / gap);
  const total = sum(terms);
  return Number.isFinite(total)
    ? terms.map((term) => term / total)
    : terms.map((term) => Number(!Number.isFinite(term)));
}

/** The quantiles at `SHARES`, from rows of values and a weight for each row. */
export function blendRows(values: Float32Array, weights: number[], on: Scale): Float64Array {
  const count = SHARES.length;
  const blend = new Float64Array(count);
  weights.forEach((weight, row) => {
    for (let k = 0; k < count; k++) blend[k] += weight * values[row * count + k];
  });
  return blend.map((value) => Math.max(0, fromScale(value, on)));
}

/** Linear in z between the shares. Its moments are those of what is simulated. */
export function distributionOf(quantiles: Float64Array): Distribution {
  return {
    quantile(share) {
      const place = (normalQuantile(clamp(share, SHARES[0], SHARES[SHARES.length - 1])) + Z_REACH) / Z_STEP;
      const lower = clamp(Math.floor(place), 0, SHARES.length - 2);
      return quantiles[lower] + clamp(place - lower, 0, 1) * (quantiles[lower + 1] - quantiles[lower]);
    },
    moment: (order) =>
      quantiles.reduce((total, x, k) => total + SHARE_WEIGHTS[k] * (order === 1 ? x : x * x), 0),
  };
}

export interface TabulatedFamily extends Omit<Family, 'distribution'> {
  table: QuantileTable;
}

export function familyOfTable({ name, property, parameters, table }: TabulatedFamily): Family {
  const values = unpackValues(table.values);
  return {
    ...{ name, property, parameters },
    distribution(given) {
      const weights = Object.entries(parameters)
        .map(([key, parameter], i) => nodeWeights(table.axes[i], parameter, given[key]))
        .reduce((outer, inner) => outer.flatMap((a) => inner.map((b) => a * b)), [1]);
      const quantiles = blendRows(values, weights, table.scale);
      // Interpolation may overshoot a cosine of 1.
      return distributionOf(property === 'inclination' ? quantiles.map((mu) => Math.min(1, mu)) : quantiles);
    },
  };
}

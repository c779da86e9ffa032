// Hundreds of summaries are too many to learn a density of. A few linear combinations hold what their means tell
// of θ, as in score compression (Alsing et al. 2018) but over a whole curved region, and a few sums of squares
// hold what their scatter tells.
import { setImmediate } from 'node:timers/promises';
import { pack, transform, unpack } from '@spicule/network';
import {
  column,
  dot,
  identity,
  join,
  logGamma,
  mean,
  multiply,
  standardDeviation,
  sum,
  transpose,
  type Vector,
} from '@spicule/numerics';
import { noiseWhitening, type Regress, residualsOf, signalAxes } from './regression';

export interface Compressed {
  /** The linear combinations, and then the sums of squares. */
  values: Float32Array;
  /** χ² in the directions that the linear combinations leave out. */
  restChiSquare: number;
}

export interface Compression {
  /** Whitens the noise of the summaries. */
  white: Vector[];
  /** About how many numbers were fitted. */
  terms: number;
  linearCount: number;
  /** The summaries that it was fitted to. */
  fitted: Compressed[];
  /** @param widening the scatter is taken as this many times smaller than it is */
  compress(summaries: Vector, widening?: number): Compressed;
  /** ln of the density of the summaries over that of their compressed values. It does not depend on θ. */
  logRest(compressed: Compressed): number;
}

/** Dropping fewer directions than this gains nothing, and they may tell of θ in ways that only a density shows. */
const LEAST_DROPPED = 12;
/** Squares level off here, so that one wild summary cannot rule their sum. */
const MOST_SQUARE = 16;

function logNormalDensity(x: number, sample: Vector): number {
  const sd = standardDeviation(sample);
  return -0.5 * ((x - mean(sample)) / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));
}

/** Of a vector with no favoured direction, whose squared length is log-normal like those of the sample. */
function logSphericalDensity(square: number, sample: number[], dimension: number): number {
  const logShell = (dimension / 2) * Math.log(Math.PI * square) - logGamma(dimension / 2);
  return logNormalDensity(Math.log(square), sample.map(Math.log)) - logShell;
}

function softSquares(rests: Vector[], widening = 1): Float32Array[] {
  const squares = pack(rests);
  for (let j = 0; j < squares.length; j++) squares[j] = 1 / ((widening / squares[j]) ** 2 + 1 / MOST_SQUARE);
  return unpack(squares, rests.length);
}

export async function fitCompression(
  summaries: Vector[],
  regress: Regress,
  weights: Vector,
): Promise<Compression> {
  const means = regress(summaries);
  const { white, terms } = noiseWhitening(means.residuals, weights);
  const signals = signalAxes(means, white);
  const dropped = white.length - signals.length < LEAST_DROPPED ? 0 : white.length - signals.length;
  const axes = dropped > 0 ? signals : identity(white.length);
  const centre = multiply(white, column(means.loadings, 0));
  const split = (rows: Vector[]): Record<'linear' | 'rests', Vector[]> => {
    const whitened = residualsOf(
      rows.map(() => centre),
      transform(white, rows),
    );
    const linear = transform(axes, whitened);
    const kept = transform(axes.length > 0 ? transpose(axes) : white.map(() => []), linear);
    return { linear, rests: residualsOf(whitened, kept) };
  };
  await setImmediate();
  const parts = split(summaries);
  let sums: Vector[] = [];
  if (dropped > 0) {
    const scatter = regress(softSquares(parts.rests));
    await setImmediate();
    const whiteSquares = noiseWhitening(scatter.residuals, weights).white;
    sums = transform(transpose(whiteSquares), signalAxes(scatter, whiteSquares));
  }
  const finish = ({ linear, rests }: typeof parts, widening?: number): Compressed[] =>
    transform(sums, softSquares(rests, widening)).map((squares, i) => ({
      values: join(linear[i], squares),
      restChiSquare: dot(rests[i], rests[i]),
    }));
  const fitted = finish(parts);
  return {
    white,
    terms: terms + white.length * signals.length,
    linearCount: axes.length,
    fitted,
    compress: (row, widening) => finish(split([row]), widening)[0],
    logRest({ values, restChiSquare }) {
      const logJacobian = sum(white.map((row, j) => Math.log(row[j])));
      if (dropped === 0) return logJacobian;
      // The density of the compressed values has counted the sums of squares already.
      const counted = sums.map((_, k) =>
        logNormalDensity(
          values[axes.length + k],
          fitted.map((row) => row.values[axes.length + k]),
        ),
      );
      const sample = fitted.map((row) => row.restChiSquare);
      return logJacobian + logSphericalDensity(restChiSquare, sample, dropped) - sum(counted);
    },
  };
}

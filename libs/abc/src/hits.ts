// Where simulations often give exactly the observed summaries, the chance of such a hit is the likelihood itself.
// Bell curves follow it only roughly, so the hits correct them.
import { unpack } from '@spicule/network';
import {
  covariance,
  dot,
  extent,
  multiply,
  subtract,
  sum,
  transpose,
  type Vector,
  whitening,
} from '@spicule/numerics';
import { polynomialTerms } from './emulator';
import type { Evaluate } from './likelihood';
import type { Region } from './region';
import type { Simulation } from './simulator';

/** For each coefficient. A parameter brings about four, and 100 hits place its mean to a tenth of its spread. */
const LEAST_HITS = 25;

/** Fits ln mean = coefficients · features by Newton's method, until ln likelihood gains less than 0.001 in a step. */
export function poissonRegression(features: Vector[], counts: number[], start: Float64Array): Float64Array {
  const logLikelihood = (at: Vector): number =>
    sum(multiply(features, at).map((log, i) => counts[i] * log - Math.exp(log)));
  const means = multiply(features, start).map(Math.exp);
  const white = whitening(covariance(features, means, new Float64Array(start.length)));
  const slope = multiply(transpose(features), subtract(counts, means));
  const step = multiply(transpose(white), multiply(white, slope)).map((value) => value / sum(means));
  // A whole step may overflow where the mean is tiny, so it is halved until it gains.
  for (let share = 1; share * dot(slope, step) > 1e-3 && share > 0; share /= 2) {
    const next = start.map((value, j) => value + share * step[j]);
    if (logLikelihood(next) > logLikelihood(start) + 1e-3) return poissonRegression(features, counts, next);
  }
  return start;
}

/** ln P(hit | θ) = a × the learnt log density + a quadratic in θ. It is missing if the hits are too few. */
export function fitHits(
  { tried, observed, region }: { tried: Simulation[]; observed: Vector; region: Region },
  logDensities: Evaluate,
): { logChances: Evaluate; sd: number } | undefined {
  const hits = tried.map(({ summaries }) =>
    Number(subtract(summaries, observed).every((miss) => miss === 0)),
  );
  const size = region([tried[0].theta]).places.length;
  const terms = ((size + 1) * (size + 2)) / 2;
  if (sum(hits) < LEAST_HITS * (terms + 1)) return undefined;
  const featuresAt = (places: Float32Array, count: number): number[][] => {
    const rows = unpack(polynomialTerms(places, size, terms), count);
    return Array.from(logDensities(places, count), (logDensity, i) => [logDensity, ...rows[i]]);
  };
  const features = featuresAt(region(tried.map(({ theta }) => theta)).places, tried.length);
  const coefficients = poissonRegression(features, hits, new Float64Array(terms + 1).fill(1, 0, 1));
  // Far from all hits a quadratic may turn up again. So it raises the density by no more than it does at some hit.
  const [, mostRise] = extent(
    features.filter((_, i) => hits[i]).map((row) => dot(coefficients, row) - row[0]),
  );
  const logChance = (row: number[]): number => Math.min(0, dot(coefficients, row), row[0] + mostRise);
  return {
    logChances: (places, count) => Float64Array.from(featuresAt(places, count), logChance),
    sd: Math.sqrt(1 / sum(hits) - 1 / tried.length),
  };
}

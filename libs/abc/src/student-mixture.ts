// A mixture of multivariate Student distributions, whose parameters are a network's outputs.
// Each component has a logit, a tail, `size` means, `size` log precisions and, if the mixture is `correlated`,
// each value's slopes on the earlier ones.
import type { Loss } from '@spicule/network';
import {
  clamp,
  dot,
  type Key,
  logGamma,
  logSumExp,
  mean,
  Random,
  range,
  type Vector,
} from '@spicule/numerics';

/** Components × values. A few values may have any shape; many can be learnt only as one bell. */
const MIXED_VALUES = 12;
/** Beyond, there are more correlations than the simulations can follow as θ changes. */
const MOST_CORRELATED = 10;
/** Degrees of freedom grow steeply with their output, so that training soon reaches a Gaussian's thousands. */
const TAIL_GAIN = 3;
/** Keeps exponentials of the outputs finite. */
const MOST_OUTPUT = 12;

/** Several components make their own tails. Theirs are fixed, and only soften the pull of a wild value. */
const MIXED_DEGREES = 30;

export function logStudentNorm(degrees: number, size: number): number {
  return logGamma((degrees + size) / 2) - logGamma(degrees / 2) - (size / 2) * Math.log(degrees * Math.PI);
}

/** The slope of a Student log density in its degrees of freedom, with ψ(x) ≈ ln(x − ½). */
function slopeInDegrees(square: number, degrees: number, size: number): number {
  const ofNorm = Math.log1p(size / (degrees - 1)) - size / degrees;
  return (
    (ofNorm - Math.log1p(square / degrees) + ((degrees + size) * square) / (degrees * (degrees + square))) / 2
  );
}

export class StudentMixture implements Loss {
  readonly outputCount: number;
  private readonly correlated: boolean;
  private readonly stride: number;
  /** What `unnormalised` leaves for `slope`: ln of the sums of `terms` and `logits`, then by component, and then by component and value. */
  private readonly logTotals = new Float64Array(2);
  private readonly logits: Float64Array;
  private readonly terms: Float64Array;
  private readonly squares: Float64Array;
  private readonly offsets: Float64Array;
  private readonly precisions: Float64Array;
  private readonly scores: Float64Array;

  constructor(readonly targetCount: number) {
    const components = Math.max(1, Math.floor(MIXED_VALUES / Math.max(2, targetCount)));
    this.correlated = targetCount <= MOST_CORRELATED;
    this.stride = 2 + 2 * targetCount + (this.correlated ? (targetCount * (targetCount - 1)) / 2 : 0);
    this.outputCount = components * this.stride;
    [this.logits, this.terms, this.squares] = [0, 1, 2].map(() => new Float64Array(components));
    [this.offsets, this.precisions, this.scores] = [0, 1, 2].map(
      () => new Float64Array(components * targetCount),
    );
  }

  /** More than one for each value, or the tails would be heavy enough to excuse any misfit. */
  private degreesOf(tail: number): number {
    if (this.terms.length > 1) return MIXED_DEGREES;
    return 1 + this.targetCount + Math.exp(Math.min(TAIL_GAIN * (1 + tail), MOST_OUTPUT));
  }

  /** Outputs that match some whitened values in variance and tails. Components start apart, or they would never part. */
  start(values: Vector[], key: Key): Float32Array {
    const [random, size] = [new Random(key), this.targetCount];
    const squares = values.map((row) => dot(row, row));
    const kurtosis = (size * mean(squares.map((square) => square ** 2))) / ((size + 2) * mean(squares) ** 2);
    const excess = kurtosis > 1 ? 3 + 2 / (kurtosis - 1) - size : Infinity;
    const tail = Math.min(1, Math.log(Math.max(size, excess)) / TAIL_GAIN - 1);
    const logPrecision = -Math.log1p(-2 / this.degreesOf(tail)) / 2;
    const spread = this.terms.length > 1 ? 0.5 / Math.sqrt(size) : 0;
    const outputs = new Float32Array(this.outputCount);
    for (let at = 0; at < outputs.length; at += this.stride) {
      outputs.set([0, tail, ...range(size).map(() => spread * random.normal())], at);
      outputs.fill(logPrecision, at + 2 + size, at + 2 + 2 * size);
    }
    return outputs;
  }

  logDensity(outputs: Float32Array, at: number, targets: Float32Array, targetAt: number): number {
    return (
      this.unnormalised(outputs, at, targets, targetAt) +
      logStudentNorm(this.degreesOf(outputs[at + 1]), this.targetCount)
    );
  }

  private unnormalised(outputs: Float32Array, at: number, targets: Float32Array, targetAt: number): number {
    const { targetCount: size, correlated, logits, terms, offsets, precisions, scores } = this;
    const degrees = this.degreesOf(outputs[at + 1]);
    for (let c = 0; c < terms.length; c++, at += this.stride) {
      const first = c * size;
      let square = 0;
      let logScale = 0;
      for (let i = 0, slopeAt = at + 2 + 2 * size; i < size; i++) {
        let innovation = (offsets[first + i] = targets[targetAt + i] - outputs[at + 2 + i]);
        if (correlated) for (let j = 0; j < i; j++) innovation += outputs[slopeAt++] * offsets[first + j];
        const logPrecision = clamp(outputs[at + 2 + size + i], -MOST_OUTPUT, MOST_OUTPUT);
        precisions[first + i] = Math.exp(logPrecision);
        scores[first + i] = precisions[first + i] * innovation;
        square += scores[first + i] * scores[first + i];
        logScale += logPrecision;
      }
      this.squares[c] = square;
      logits[c] = outputs[at];
      terms[c] = logits[c] + logScale - ((degrees + size) / 2) * Math.log1p(square / degrees);
    }
    this.logTotals[0] = logSumExp(terms);
    this.logTotals[1] = logSumExp(logits);
    return this.logTotals[0] - this.logTotals[1];
  }

  /** Of minus the log density. */
  slope(
    outputs: Float32Array,
    at: number,
    targets: Float32Array,
    targetAt: number,
    slopes: Float32Array,
  ): void {
    const { targetCount: size, correlated, logits, terms, offsets, precisions, scores } = this;
    this.unnormalised(outputs, at, targets, targetAt);
    const degrees = this.degreesOf(outputs[at + 1]);
    for (let c = 0; c < terms.length; c++, at += this.stride) {
      const first = c * size;
      const share = Math.exp(terms[c] - this.logTotals[0]);
      const pull = (share * (degrees + size)) / (degrees + this.squares[c]);
      slopes[at] = Math.exp(logits[c] - this.logTotals[1]) - share;
      if (terms.length === 1)
        slopes[at + 1] = -TAIL_GAIN * (degrees - 1 - size) * slopeInDegrees(this.squares[c], degrees, size);
      for (let i = 0, slopeAt = at + 2 + 2 * size; i < size; i++) {
        const byInnovation = pull * scores[first + i] * precisions[first + i];
        slopes[at + 2 + i] = -byInnovation;
        slopes[at + 2 + size + i] = pull * scores[first + i] * scores[first + i] - share;
        for (let j = 0; correlated && j < i; j++, slopeAt++) {
          slopes[slopeAt] = byInnovation * offsets[first + j];
          slopes[at + 2 + j] -= byInnovation * outputs[slopeAt];
        }
      }
    }
  }
}

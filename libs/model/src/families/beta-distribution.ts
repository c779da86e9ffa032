import { clamp, interpolate } from '@spicule/numerics';
import type { Distribution } from './family';

const NODES = 256;
/** A plain array is quicker to make than a typed one. */
const BLANK = Array.from(new Float64Array(NODES + 1).fill(NaN));
/** Beyond this logit a value is within 10⁻⁵ of 0 or 1, and the density is a plain exponential. */
const LOGIT_LIMIT = 12;
/** The logit range ends where the log density is this far below its peak. */
const LOG_DROP = 18;

/** The distribution function at some values. The density is integrated over the logit, where it has no poles. */
function tabulate(alpha: number, beta: number): Record<'values' | 'shares', number[]> {
  const logDensity = (logit: number): number => alpha * logit - (alpha + beta) * Math.log1p(Math.exp(logit));
  const mode = clamp(Math.log(alpha / beta), -LOGIT_LIMIT, LOGIT_LIMIT);
  const peak = logDensity(mode);
  const [low, high] = [-1, 1].map((side) => {
    let reach = 0.01;
    while (side * mode + reach < LOGIT_LIMIT && peak - logDensity(mode + side * reach) < LOG_DROP)
      reach *= 1.25;
    return side * Math.min(LOGIT_LIMIT, side * mode + reach);
  });
  const step = (high - low) / NODES;
  const density = (logit: number): number => Math.exp(logDensity(logit) - peak);
  const [values, shares] = [BLANK.slice(), BLANK.slice()];
  const halfRise = Math.exp(step / 2);
  for (let node = 0, odds = Math.exp(low), below = density(low) / alpha; node < values.length; node++) {
    values[node] = odds / (1 + odds);
    shares[node] = below;
    odds *= halfRise;
    below +=
      step * Math.exp(alpha * (low + (node + 0.5) * step) - (alpha + beta) * Math.log(1 + odds) - peak);
    odds *= halfRise;
  }
  const total = shares[NODES] + density(high) / beta;
  for (let node = 0; node <= NODES; node++) shares[node] /= total;
  return { values, shares };
}

/** `scale` × Beta(α, β) */
export function betaDistribution(alpha: number, beta: number, scale: number): Distribution {
  let table: ReturnType<typeof tabulate> | undefined;
  return {
    quantile(share) {
      const { values, shares } = (table ??= tabulate(alpha, beta));
      return scale * interpolate(shares, values, share);
    },
    moment(order) {
      let product = 1;
      for (let k = 0; k < order; k++) product *= (scale * (alpha + k)) / (alpha + beta + k);
      return product;
    },
  };
}

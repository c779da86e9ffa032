const NODES = 256;
/** Beyond this logit a value is within 10⁻⁵ of 0 or 1, and the density is a plain exponential. */
const LOGIT_LIMIT = 12;
/** The logit range ends where the log density is this far below its peak. */
const LOG_DROP = 18;

/** The upper tail matters most, so entry k of n stands at probability 1 − (1 − (k + ½)/n)². */
export function tailLevel(k: number, count: number): number {
  return 1 - (1 - (k + 0.5) / count) ** 2;
}

/** The probability that entry k of n stands for. */
export function tailWeight(k: number, count: number): number {
  return (2 * (1 - (k + 0.5) / count)) / count;
}

/** Quantiles of Beta(α, β) at the tail levels. The density is integrated over the logit, where it has no poles. */
export function betaQuantiles(alpha: number, beta: number, count: number): Float32Array {
  const logDensity = (logit: number): number => alpha * logit - (alpha + beta) * Math.log1p(Math.exp(logit));
  const mode = Math.min(LOGIT_LIMIT, Math.max(-LOGIT_LIMIT, Math.log(alpha / beta)));
  const peak = logDensity(mode);
  const [low, high] = [-1, 1].map((side) => {
    let reach = 0.01;
    while (side * mode + reach < LOGIT_LIMIT && peak - logDensity(mode + side * reach) < LOG_DROP)
      reach *= 1.25;
    return side * Math.min(LOGIT_LIMIT, side * mode + reach);
  });
  const step = (high - low) / NODES;
  const density = (logit: number): number => Math.exp(logDensity(logit) - peak);
  const cumulative = new Float64Array(NODES + 1);
  const values = new Float64Array(NODES + 1);
  cumulative[0] = density(low) / alpha;
  for (let node = 0; node <= NODES; node++) {
    values[node] = 1 / (1 + Math.exp(-low - node * step));
    if (node > 0) cumulative[node] = cumulative[node - 1] + step * density(low + (node - 0.5) * step);
  }
  const total = cumulative[NODES] + density(high) / beta;

  const quantiles = new Float32Array(count);
  for (let k = 0, node = 0; k < count; k++) {
    const mass = tailLevel(k, count) * total;
    while (node < NODES - 1 && cumulative[node + 1] < mass) node++;
    const share = Math.min(
      1,
      Math.max(0, (mass - cumulative[node]) / (cumulative[node + 1] - cumulative[node])),
    );
    quantiles[k] = values[node] + share * (values[node + 1] - values[node]);
  }
  return quantiles;
}

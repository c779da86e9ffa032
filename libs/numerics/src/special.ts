/** ln Γ(x) for x > 0, by Stirling's series. */
export function logGamma(x: number): number {
  if (x < 8) return logGamma(x + 1) - Math.log(x);
  const r = 1 / (x * x);
  return (
    (x - 0.5) * Math.log(x) -
    x +
    0.5 * Math.log(2 * Math.PI) +
    (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r / 1680))) / x
  );
}

/** The standard normal distribution function, to a relative error of 10⁻⁷ in the lower tail. */
export function normalCdf(x: number): number {
  const z = Math.abs(x);
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  let tail: number;
  if (z < 3) {
    let series = 0;
    for (let k = 1, term = z; term > 1e-17; k += 2, term *= (z * z) / k) series += term;
    tail = 0.5 - density * series;
  } else {
    let fraction = z;
    for (let k = 40; k > 0; k--) fraction = z + k / fraction;
    tail = Number.isFinite(z) ? density / fraction : 0;
  }
  return x < 0 ? tail : 1 - tail;
}

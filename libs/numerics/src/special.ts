// Not from a library: the last digits of these decide which spicules a seed draws, and so a run's bytes.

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

/** Wichura's PPND7 (algorithm AS 241), by ascending power. */
const QUANTILE_FITS = {
  centre: [
    [3.3871327179, 50.434271938, 159.29113202, 59.10937472],
    [1, 17.895169469, 78.757757664, 67.1875636],
  ],
  tail: [
    [1.4234372777, 2.75681539, 1.3067284816, 0.17023821103],
    [1, 0.7370016425, 0.12021132975, 0],
  ],
  farTail: [
    [6.657905115, 3.081226386, 0.42868294337, 0.017337203997],
    [1, 0.24197894225, 0.012258202635, 0],
  ],
};

function ratioOfCubics([a, b]: number[][], x: number): number {
  return (a[0] + x * (a[1] + x * (a[2] + x * a[3]))) / (b[0] + x * (b[1] + x * (b[2] + x * b[3])));
}

/** The inverse of `normalCdf`, to seven digits, for a share strictly between 0 and 1. */
export function normalQuantile(share: number): number {
  const offset = share - 0.5;
  if (Math.abs(offset) <= 0.425) return offset * ratioOfCubics(QUANTILE_FITS.centre, 0.180625 - offset ** 2);
  const depth = Math.sqrt(-Math.log(Math.min(share, 1 - share)));
  const size =
    depth <= 5
      ? ratioOfCubics(QUANTILE_FITS.tail, depth - 1.6)
      : ratioOfCubics(QUANTILE_FITS.farTail, depth - 5);
  return Math.sign(offset) * size;
}

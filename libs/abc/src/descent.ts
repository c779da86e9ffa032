// Least squares on an emulator, within a box, for many starts at once.
import { clamp, dot, multiply, range, transpose, type Vector, whitening } from '@spicule/numerics';

export type Box = [number, number][];

export interface Descent {
  start: Float64Array;
  box: Box;
  /** Added to the residuals: what simulations at the start have shown the emulator to miss. */
  correction: Vector;
  /** The cost of moving one unit from the start, as a root of χ². It keeps a step to where the emulator may hold. */
  stiffness: number;
}

export interface Landscape {
  /** The sum of their squares is to be least. */
  residuals(thetas: Float64Array[]): Vector[];
  /** A natural length in each coordinate. */
  units: Vector;
}

const ITERATIONS = 12;
/** Of a unit. Single precision would drown a much smaller step. */
const DIFFERENCE = 0.01;
const STEP_SHARES = [1, 0.5, 0.2, 0.05];

/** The x that makes |`residual` + Σ xⱼ `slopes`ⱼ|² least. A coordinate that would pass a limit is held there. */
function boundedStep(residual: Float64Array, slopes: Float64Array[], limits: Box): Float64Array {
  const step = new Float64Array(slopes.length);
  const rest = residual.slice();
  for (let free = range(slopes.length); free.length > 0;) {
    const rows = free.map((j) => slopes[j]);
    const white = whitening(rows.map((row) => multiply(rows, row)));
    const solution = multiply(transpose(white), multiply(white, multiply(rows, rest)));
    free.forEach((j, k) => (step[j] = clamp(-solution[k], ...limits[j])));
    const held = free.filter((j, k) => step[j] !== -solution[k]);
    if (held.length === 0) break;
    for (const j of held) slopes[j].forEach((slope, i) => (rest[i] += step[j] * slope));
    free = free.filter((j) => !held.includes(j));
  }
  return step;
}

/** Gauss–Newton steps, each cut back until it gains. Gives the end of each descent. */
export function descend({ residuals, units }: Landscape, descents: Descent[]): Float64Array[] {
  /** [descent][point][residual], with the cost of the way from the start at the end. */
  const evaluate = (points: Float64Array[][]): Float64Array[][] => {
    const values = residuals(points.flat());
    return descents.map(({ start, correction, stiffness }, d) =>
      points[d].map((theta, k) => {
        const own = values[d * points[d].length + k];
        const joined = new Float64Array(own.length + theta.length);
        for (let i = 0; i < own.length; i++) joined[i] = own[i] + (correction[i] ?? 0);
        theta.forEach((x, j) => (joined[own.length + j] = (stiffness * (x - start[j])) / units[j]));
        return joined;
      }),
    );
  };
  let thetas = descents.map(({ start }) => start);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const around = evaluate(
      thetas.map((theta) => [
        theta,
        ...Array.from(theta, (x, j) => theta.with(j, x + DIFFERENCE * units[j])),
      ]),
    );
    const trials = around.map(([here, ...beside], d) => {
      const [theta, { box }] = [thetas[d], descents[d]];
      const slopes = beside.map((there) => there.map((value, i) => (value - here[i]) / DIFFERENCE));
      const limits = box.map((ends, j) => ends.map((end) => (end - theta[j]) / units[j])) as Box;
      const step = boundedStep(here, slopes, limits);
      const along = (share: number): Float64Array =>
        theta.map((x, j) => clamp(x + share * step[j] * units[j], ...box[j]));
      return [theta, ...STEP_SHARES.map(along)];
    });
    thetas = evaluate(trials).map((outcomes, d) => {
      const costs = outcomes.map((outcome) => dot(outcome, outcome));
      return trials[d][Math.max(0, costs.indexOf(Math.min(...costs)))];
    });
  }
  return thetas;
}

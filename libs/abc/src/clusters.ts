// Cuts a sample into pieces that each look like one bell, and finds its modes.
import {
  column,
  covariance,
  groupBy,
  logVolume,
  median,
  multiply,
  principalAxes,
  range,
  standardDeviation,
  sum,
  type Vector,
} from '@spicule/numerics';

interface Cut {
  /** Indices of the points on either side. */
  sides: number[][];
  /** The distance between the sides' means, over the sum of their standard deviations. */
  separation: number;
  /** The points' places along the direction of the cut, and where it lies. */
  view: Float64Array;
  threshold: number;
}

/** The points' places along each coordinate, and along their main axis, where two modes lie furthest apart. */
function viewsOf(points: Vector[]): Float64Array[] {
  const spread = covariance(points);
  const sds = spread.map((row, j) => Math.sqrt(row[j]) || 1);
  const [{ axis }] = principalAxes(spread.map((row, i) => row.map((entry, j) => entry / (sds[i] * sds[j]))));
  return [
    ...sds.map((_, j) => column(points, j)),
    multiply(
      points,
      axis.map((entry, j) => entry / sds[j]),
    ),
  ];
}

/** The threshold at which two normal distributions fit the values best (Kittler and Illingworth 1986). */
function thresholdOf(
  values: Float64Array,
  fewest: number,
): { gain: number; threshold: number; separation: number } {
  const sorted = values.toSorted();
  const count = sorted.length;
  const centre = sum(sorted) / count;
  const allSquares = sorted.reduce((total, value) => total + (value - centre) ** 2, 0);
  let best = { gain: -Infinity, threshold: NaN, separation: 0 };
  for (let left = 1, total = 0, squares = 0; left <= count - fewest; left++) {
    total += sorted[left - 1] - centre;
    squares += (sorted[left - 1] - centre) ** 2;
    if (left < fewest || sorted[left] === sorted[left - 1]) continue;
    const right = count - left;
    const leftSd = Math.sqrt(squares / left - (total / left) ** 2);
    const rightSd = Math.sqrt((allSquares - squares) / right - (total / right) ** 2);
    const cost = left * Math.log(leftSd / left) + right * Math.log(rightSd / right);
    const gain = count * Math.log(Math.sqrt(allSquares / count) / count) - cost;
    if (gain > best.gain && gain < Infinity)
      best = {
        gain,
        threshold: (sorted[left - 1] + sorted[left]) / 2,
        separation: Math.abs(total / left + total / right) / (leftSd + rightSd),
      };
  }
  return best;
}

function bestCut(points: Vector[], fewest: number): Cut | undefined {
  if (points.length < 2 * fewest) return undefined;
  const [{ view, gain, threshold, separation }] = viewsOf(points)
    .map((places) => ({ view: places, ...thresholdOf(places, fewest) }))
    .sort((a, b) => b.gain - a.gain);
  if (gain === -Infinity) return undefined;
  const side = (below: boolean): number[] =>
    range(points.length).filter((i) => view[i] < threshold === below);
  return { sides: [side(true), side(false)], separation, view, threshold };
}

/** Cuts again and again, while `isWorthwhile`. Returns the indices of each piece. */
function piecesOf(
  points: Vector[],
  fewest: number,
  isWorthwhile: (cut: Cut, piece: Vector[]) => boolean,
): number[][] {
  const cut = bestCut(points, fewest);
  if (!cut || !isWorthwhile(cut, points)) return [range(points.length)];
  return cut.sides.flatMap((side) =>
    piecesOf(
      side.map((i) => points[i]),
      fewest,
      isWorthwhile,
    ).map((piece) => piece.map((i) => side[i])),
  );
}

/** Pieces whose Gaussians describe the points better than one does, by Schwarz's criterion. */
export function gaussianPieces(points: Vector[]): Vector[][] {
  const dimension = points[0].length;
  const cost = (piece: Vector[]): number =>
    piece.length * (logVolume(covariance(piece)) - Math.log(piece.length));
  const penalty = (((dimension + 1) * (dimension + 2)) / 4) * Math.log(points.length);
  const isWorthwhile = ({ sides }: Cut, piece: Vector[]): boolean =>
    sum(sides.map((side) => cost(side.map((i) => piece[i])))) + penalty < cost(piece);
  const fewest = Math.max(3 * (dimension + 1), Math.ceil(points.length / 20));
  return piecesOf(points, fewest, isWorthwhile).map((piece) => piece.map((i) => points[i]));
}

/** A flat distribution that is cut in two has a separation of √3, and a bell less. */
const MODE_SEPARATION = 2.2;
const LEAST_MODE_SHARE = 0.02;

/** A long tail is well separated from the bulk too. Only between modes is the density under half of both peaks'. */
function hasValley({ sides, view, threshold }: Cut): boolean {
  const places = sides.map((side) => side.map((i) => view[i]));
  const reach = Math.min(...places.map((side) => standardDeviation(side))) / 2;
  const countNear = (place: number): number => view.filter((value) => Math.abs(value - place) < reach).length;
  return places.every((side) => 2 * countNear(threshold) < countNear(median(side)));
}

/** The indices of the points in each mode, the largest mode first. Copies of a point are no evidence of a mode. */
export function modesOf(points: Vector[], least = MODE_SEPARATION): number[][] {
  const copies = [...groupBy(range(points.length), (i) => points[i]).values()];
  // Among few points, gaps open by chance.
  const fewest = Math.max(20, 4 * points[0].length, Math.ceil(LEAST_MODE_SHARE * copies.length));
  return piecesOf(
    copies.map(([i]) => points[i]),
    fewest,
    (cut) => cut.separation > least && hasValley(cut),
  )
    .map((piece) => piece.flatMap((k) => copies[k]))
    .sort((a, b) => b.length - a.length);
}

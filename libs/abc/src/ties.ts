// A summary that repeats its values, as a count does, has no density: a fit would chase spikes of any height. So each
// value is spread over a cell of its own (dequantisation; Theis, van den Oord and Bethge 2016). Then
// ln P(value | θ) ≈ ln of the cell's width + the mean of ln density over the cell.
import {
  column,
  groupBy,
  type Key,
  Random,
  range,
  spreadEvenly,
  standardDeviation,
  sum,
  type Vector,
} from '@spicule/numerics';

/** Beyond a thousand values, a summary is as good as continuous. Single precision alone ties far more seldom. */
const LEAST_TIE_CHANCE = 1e-3;
/** Next to a value that takes this share of hundreds of simulations, any other that can occur would have shown. */
const COMMON_SHARE = 0.05;

/** That two values are equal. Among 256, that least chance makes 33 pairs, which is enough to tell. */
function tieChance(rows: Vector[], index: number): number {
  const values = column(spreadEvenly(rows, 256), index).sort();
  return (
    sum(values.map((value, i) => i - values.indexOf(value))) / ((values.length * (values.length - 1)) / 2)
  );
}

/** The observation's cell in one summary. Its width is 0 if nothing ties with it. */
interface Cell {
  centre: number;
  width: number;
  /** What a bell curve loses in ln probability: ½ ln(πe / 6) against one flat cell, and less over many. */
  loss: number;
  /** The nearest simulated value is a common one, and yet is not the observed one. */
  isImpossible: boolean;
}

/** Spreads one summary of the `rows`, in place. */
function spread(rows: Float64Array[], index: number, observed: number, random: Random): Cell {
  const cell = { centre: observed, width: 0, loss: 0, isImpossible: false };
  if (!(tieChance(rows, index) > LEAST_TIE_CHANCE)) return cell;
  const values = column(rows, index);
  const ties = [...groupBy(range(rows.length), (i) => values[i])].sort(([a], [b]) => a - b);
  const sd = ties.length > 1 ? standardDeviation(values) : 0;
  let shift = 0;
  ties.forEach(([value, members], k) => {
    // A cell reaches half way to its neighbours. A lone spike, such as that of a clipped summary, gets more room
    // and pushes the higher values up, until it is no denser than 1 / sd.
    const gapTo = (side: number): number =>
      Math.abs((ties[k + side] ?? ties[k - side] ?? ties[k])[0] - value);
    const [below, above, share] = [gapTo(-1) / 2, gapTo(1) / 2, members.length / rows.length];
    const width = Math.max(below + above, members.length > 1 ? share * sd : 0);
    const start = value - below + shift;
    for (const i of members) rows[i][index] = start + width * random.uniform();
    shift += width - below - above;
    if (k > 0 && observed < value - below) return;
    // Compared in single precision, so that rounding alone makes no difference.
    const isEqual = Math.abs(observed - value) <= 2 ** -23 * Math.abs(value);
    const isTied = isEqual && members.length > 1;
    cell.centre = isTied ? start + width / 2 : observed + (observed > value ? shift : start + below - value);
    cell.width = isTied ? width : 0;
    cell.loss = (Math.log((Math.PI * Math.E) / 6) / 2) * Math.min(1, (cell.width / sd) ** 2 || 0);
    cell.isImpossible = !isEqual && share > COMMON_SHARE;
  });
  return cell;
}

/** An entry of Sylvester's Hadamard matrix, whose columns are orthogonal. */
const hadamard = (i: number, j: number): number => (i ? (i & j & 1 ? -1 : 1) * hadamard(i >> 1, j >> 1) : 1);

/**
 * Continuous summaries stay as they are. The `nodes` average over the observation's cell: each lies at Gauss and
 * Legendre's ± width / √12 in every summary, with signs that are uncorrelated among up to 15 of them.
 */
export function spreadTies(
  simulated: Vector[],
  observed: Vector,
  key: Key,
): { rows: Vector[]; nodes: Vector[]; logCellVolume: number; loss: number; isImpossible: boolean } {
  const [random, rows] = [new Random(key), simulated.map((row) => Float64Array.from(row))];
  const cells = Array.from(observed, (value, j) => spread(rows, j, value, random));
  const tied = range(cells.length).filter((j) => cells[j].width > 0);
  const nodes = range(Math.min(16, 2 ** Math.ceil(Math.log2(tied.length + 1)))).map(() =>
    cells.map(({ centre }) => centre),
  );
  tied.forEach((j, k) => {
    const offset = (Math.sign(random.normal()) * cells[j].width) / Math.sqrt(12);
    nodes.forEach((node, i) => (node[j] += offset * hadamard(i, 1 + (k % (nodes.length - 1)))));
  });
  const logCellVolume = sum(tied.map((j) => Math.log(cells[j].width)));
  const isImpossible = cells.some((cell) => cell.isImpossible);
  return { rows, nodes, logCellVolume, loss: sum(cells.map(({ loss }) => loss)), isImpossible };
}

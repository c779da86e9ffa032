import { quantiles, range } from '@spicule/numerics';
import { curve, FRAME, type Frame, type Layer, type Point } from './figure';

const COLOUR_LEVELS = 32;
/** With room for the bar of colours. */
export const IMAGE_FRAME: Frame = {
  ...FRAME,
  width: FRAME.width - 44,
  padding: { ...FRAME.padding, left: 42, right: 74 },
};

/** The edges of cells that have these centres. The outermost end at theirs. */
export function edgesAround(centres: number[]): number[] {
  const last = centres.length - 1;
  return [centres[0], ...range(last).map((k) => (centres[k] + centres[k + 1]) / 2), centres[last]];
}

export function rectangle([left, right]: number[], [bottom, top]: number[]): Point[] {
  return curve([left, right, right, left], [bottom, bottom, top, top]);
}

/** The top of a scale of colours for these intensities, in thousands. */
export function brightestOf(intensities: (number | null)[][]): number {
  const known = intensities.flat().filter(Number.isFinite) as number[];
  return (
    quantiles(
      known.map((value) => Math.max(0, value) / 1000),
      [0.999],
    )[0] || 1
  );
}

/**
 * Each level covers the runs of cells that reach it. That is far smaller than a rectangle for each cell.
 * @param intensities [y][x], shown in thousands, and null where there is none
 */
export function image(
  intensities: (number | null)[][],
  edges: { xs: number[]; ys: number[] },
  title: string,
  brightest = brightestOf(intensities),
): Layer {
  const { xs, ys } = edges;
  const rows = intensities.map((row) =>
    row.map((value) => (value === null ? NaN : Math.max(0, value) / 1000)),
  );
  const runsAbove = (least: number): Point[][] =>
    rows.flatMap((values, row) =>
      values.flatMap((value, first): Point[][] => {
        if (!(value >= least) || values[first - 1] >= least) return [];
        let end = first;
        while (values[end] >= least) end++;
        return [rectangle([xs[first], xs[end]], [ys[row], ys[row + 1]])];
      }),
    );
  // The faintest levels would only trace the noise.
  const values = [0, ...range(COLOUR_LEVELS + 1).slice(4)].map((k) => brightest * (k / COLOUR_LEVELS) ** 2);
  const middle = (edges: number[], k: number): number => (edges[k] + edges[k + 1]) / 2;
  const cells = intensities.flatMap((ofRow, row) =>
    ofRow.flatMap((value, k) =>
      value === null ? [] : { at: [middle(xs, k), middle(ys, row)] as Point, value: value / 1000 },
    ),
  );
  return { kind: 'image', title, cells, levels: values.map((value) => ({ value, rings: runsAbove(value) })) };
}

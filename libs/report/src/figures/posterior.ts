// The marginals, the pairs and the corner plot.
import { type Posterior, varies } from '@spicule/inference';
import { PAPER_PAIR, type Quantity, quantityOf } from '@spicule/model';
import { groupBy } from '@spicule/numerics';
import type { Run } from '@spicule/runs';
import { contours } from 'd3-contour';
import {
  COLOURS,
  curve,
  DASHED,
  DOTTED,
  type Figure,
  type Layer,
  lettered,
  line,
  type Panel,
  type Point,
  steps,
} from '../drawing/figure';
import { axisTitle } from '../quantities';
import {
  type Column,
  columnOf,
  GRID,
  histogram,
  jointDensity,
  levelHolding,
  massesBetween,
  valueAt,
} from './density';

const REGIONS = [
  { share: 0.9, colour: COLOURS.pale, label: '90% region' },
  { share: 0.5, colour: COLOURS.blue, label: '50% region' },
];
const HISTOGRAM_TOP = 1.08;
const CELL = { size: 72, gap: 4, labels: 62 };

/** Only the quantities that vary. */
function freeColumns({ posterior, summary }: Run): Map<string, Column> {
  const estimates = { ...summary.parameters, ...summary.derived };
  return new Map(
    Object.entries({ ...posterior.parameters, ...posterior.derived })
      .filter(([name]) => varies(estimates[name]))
      .map(([name, values]) => [name, columnOf(values, posterior.weights, !quantityOf(name).bounded)]),
  );
}

function histogramLayers(column: Column, weights: number[]): Layer[] {
  const { edges, heights } = histogram(column, weights);
  const outline = steps(edges, heights);
  return [{ kind: 'area', rings: [outline], colour: COLOURS.pale }, line(outline, { colour: COLOURS.blue })];
}

export function regionLayers(x: Column, y: Column, weights: number[]): Layer[] {
  const cells = jointDensity(x, y, weights);
  return REGIONS.map(({ share, ...style }) => {
    const { coordinates } = contours().size([GRID, GRID]).contour(cells, levelHolding(cells, share));
    const rings = coordinates
      .flat()
      .map((ring) => ring.map(([u, v]): Point => [valueAt(x, u / GRID), valueAt(y, v / GRID)]));
    return { kind: 'area', rings, ...style };
  });
}

/** On the scale of the posterior's histogram, so that the two have the same area over the whole prior. */
function priorLayer(column: Column, weights: number[], draws: number[]): Layer {
  const { edges, peak } = histogram(column, weights);
  const heights = massesBetween(draws, edges).map((mass) => mass / peak);
  const middles = heights.map((_, k) => valueAt(column, (k + 0.5) / heights.length));
  return line(curve(middles, heights), { colour: COLOURS.ink, width: 1.6, dash: DOTTED, label: 'prior' });
}

function marginalPanel(quantity: Quantity, column: Column, weights: number[], priorDraws: number[]): Panel {
  const { words, published = NaN } = quantity;
  const style = { colour: COLOURS.vermilion, dash: DASHED, label: 'published value' };
  const inView = published > column.domain[0] && published < column.domain[1];
  return {
    title: words,
    x: { ...column, title: axisTitle(quantity) },
    y: { title: 'Relative probability', domain: [0, HISTOGRAM_TOP] },
    layers: [
      ...histogramLayers(column, weights),
      priorLayer(column, weights, priorDraws),
      ...(inView
        ? [
            line(
              [
                [published, 0],
                [published, HISTOGRAM_TOP],
              ],
              style,
            ),
          ]
        : []),
    ],
  };
}

export function marginalsFigure(run: Run, prior: Posterior): Figure {
  const [columns, { weights }] = [freeColumns(run), run.posterior];
  const quantity = (name: string): Quantity => quantityOf(name, run.record.model);
  // Parameters that describe one thing, as a Beta distribution's two shapes do, share a panel.
  const groups = [...groupBy(Object.keys(run.posterior.parameters), (name) => quantity(name).words)];
  // Their priors are on other numbers, such as a mean, and those get panels of their own.
  const withPriors = Object.keys(run.posterior.derived).filter((name) => name in run.diagnostics.priors);
  const priorDraws = { ...prior.parameters, ...prior.derived };
  const panels = [
    ...groups.map(([title, names]) => ({ title, names })),
    ...withPriors.map((name) => ({ title: '', names: [name] })),
    PAPER_PAIR,
  ].flatMap(({ names, title }): Panel[] => {
    const axes = names.flatMap((name) => {
      const column = columns.get(name);
      return column ? [{ ...column, name, title: axisTitle(quantity(name)) }] : [];
    });
    const [x, y] = axes;
    if (axes.length === 2) return [{ title, x, y, layers: regionLayers(x, y, weights) }];
    return axes.map((axis) => marginalPanel(quantity(axis.name), axis, weights, priorDraws[axis.name]));
  });
  return {
    name: 'marginals',
    title: 'Marginal posteriors',
    caption:
      'Weighted histograms of single parameters, and the smallest regions that hold 50% and 90% of the posterior for pairs. The prior is on the same scale: where it lies far below the histogram, the spectra decided. Fixed parameters have no panel. A published value is marked where it falls in view.',
    panels: lettered(panels),
  };
}

export function cornerFigure(run: Run): Figure {
  const free = [...freeColumns(run)].filter(([name]) => name in run.posterior.parameters);
  const title = (name: string): string => {
    const quantity = quantityOf(name, run.record.model);
    return axisTitle({ ...quantity, unit: quantity.shortUnit ?? quantity.unit });
  };
  const panels = free.flatMap(([nameY, y], row) =>
    free.slice(0, row + 1).map(([nameX, x], place): Panel => {
      const [isLeft, isBottom, isDiagonal] = [place === 0, row === free.length - 1, place === row];
      const padding = {
        left: isLeft ? CELL.labels : 0,
        bottom: isBottom ? CELL.labels : 0,
        right: CELL.gap,
        top: CELL.gap,
      };
      return {
        x: { ...x, meaning: title(nameX), title: isBottom ? title(nameX) : undefined },
        y: isDiagonal
          ? { domain: [0, HISTOGRAM_TOP], meaning: 'Relative probability' }
          : { ...y, meaning: title(nameY), title: isLeft ? title(nameY) : undefined },
        layers: isDiagonal
          ? histogramLayers(x, run.posterior.weights)
          : regionLayers(x, y, run.posterior.weights),
        frame: { width: CELL.size, height: CELL.size, padding },
      };
    }),
  );
  return {
    name: 'corner',
    title: 'Corner plot',
    caption:
      'Every pair of free parameters, with the marginals on the diagonal. A thin, slanted region means that the spectra fix a combination of the two better than either one.',
    panels,
    rows: free.map((_, row) => row + 1),
  };
}

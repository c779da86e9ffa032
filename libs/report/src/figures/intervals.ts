// The main results of several fits, one above the other.
import type { Estimate } from '@spicule/inference';
import { type Model, quantityOf } from '@spicule/model';
import { COLOURS, DASHED, DOTTED, type Layer, line, type Panel, type Style } from '../drawing/figure';
import { axisTitle, headlinesIn } from '../quantities';

const FIT_STYLES: Style[] = [
  { colour: COLOURS.blue },
  { colour: COLOURS.vermilion, dash: DASHED },
  { colour: COLOURS.green, dash: DOTTED },
  { colour: COLOURS.purple, dash: [8, 3, 2, 3] },
  { colour: COLOURS.orange, dash: [3, 3] },
  { colour: COLOURS.sky, dash: [10, 3] },
];
export const styleOf = (fit: number): Style => FIT_STYLES[fit % FIT_STYLES.length];
/** A quantity whose intervals span more than this factor gets a logarithmic axis. */
const LOG_SPAN = 12;

function intervalLayers({ q05, q50, q95 }: Estimate, y: number, style: Style): Layer[] {
  return [
    line(
      [
        [q05, y],
        [q95, y],
      ],
      { width: 2, ...style },
    ),
    { kind: 'points', points: [[q50, y]], colour: style.colour },
  ];
}

export function intervalPanels(
  rows: { estimates: Record<string, Estimate>; style: Style }[],
  model?: Model,
): Panel[] {
  return headlinesIn(rows).map((name) => {
    const all = rows.flatMap(({ estimates }) => estimates[name] ?? []);
    const [low, high] = [Math.min(...all.map(({ q05 }) => q05)), Math.max(...all.map(({ q95 }) => q95))];
    const quantity = quantityOf(name, model);
    return {
      title: quantity.words,
      x: { title: axisTitle(quantity), log: low > 0 && high > LOG_SPAN * low },
      y: { domain: [0.5 - rows.length, 0.5] },
      layers: rows.flatMap(({ estimates, style }, i) =>
        estimates[name] ? intervalLayers(estimates[name], -i, style) : [],
      ),
    };
  });
}

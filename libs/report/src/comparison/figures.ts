import type { Estimate } from '@spicule/inference';
import { HEADLINE_QUANTITIES, quantityOf } from '@spicule/model';
import type { StoredComparison } from '@spicule/runs';
import {
  COLOURS,
  DASHED,
  DOTTED,
  type Figure,
  type Layer,
  line,
  type Panel,
  type Style,
} from '../drawing/figure';
import {
  heightTitle,
  lineWindows,
  profileCurve,
  shownHeights,
  spectralPanel,
} from '../figures/spectral-panel';
import { axisTitle } from '../quantities';

const MODEL_STYLES: Style[] = [
  { colour: COLOURS.blue },
  { colour: COLOURS.vermilion, dash: DASHED },
  { colour: COLOURS.green, dash: DOTTED },
  { colour: COLOURS.purple, dash: [8, 3, 2, 3] },
  { colour: COLOURS.orange, dash: [3, 3] },
];
const styleOf = (model: number): Style => MODEL_STYLES[model % MODEL_STYLES.length];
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

export function modelsFigure({ comparison: { models }, summary }: StoredComparison): Figure {
  const rows = [
    {
      estimates: { ...summary.parameters, ...summary.derived },
      style: { colour: COLOURS.ink, width: 3, label: 'combined' },
    },
    ...models.map(({ name, estimates }, i) => ({ estimates, style: { ...styleOf(i), label: name } })),
  ];
  const panels = HEADLINE_QUANTITIES.flatMap((name): Panel[] => {
    const all = rows.map(({ estimates }) => estimates[name]);
    const [low, high] = [Math.min(...all.map(({ q05 }) => q05)), Math.max(...all.map(({ q95 }) => q95))];
    if (high - low <= 1e-9 * Math.abs(high)) return [];
    return [
      {
        title: quantityOf(name).words,
        x: { title: axisTitle(quantityOf(name)), log: low > 0 && high > LOG_SPAN * low },
        y: { domain: [0.5 - rows.length, 0.5] },
        layers: rows.flatMap(({ style }, i) => intervalLayers(all[i], -i, style)),
      },
    ];
  });
  return {
    name: 'models',
    title: 'Each quantity under each model',
    caption:
      'Medians and 90% intervals. The combined one is on top, and the models follow from the most probable down. Where they agree, the result does not depend on the choice among them.',
    panels,
  };
}

export function modelProfilesFigure({ runs }: StoredComparison): Figure {
  const { wavelengthsA, series } = runs[0].observation;
  const profiles = runs.map(({ diagnostics }) =>
    diagnostics.check.tests.filter(({ feature }) => feature === 'mean_profile'),
  );
  return {
    name: 'model-profiles',
    title: 'Mean profiles under each model',
    caption:
      "The observed mean profile at each height, and the median of the observations simulated from each model's posterior. An observation sees only so many spicules, so its profile has bumps that no median follows. Each model's own report shows how large they may be.",
    panels: lineWindows(wavelengthsA).flatMap((window) =>
      shownHeights(series).map((h) =>
        spectralPanel(heightTitle(series[h].heightMm), window, [
          line(profileCurve(window, profiles[0][h].observed), {
            colour: COLOURS.grey,
            width: 2.5,
            label: 'observed',
          }),
          ...runs.map(({ record }, i) =>
            line(profileCurve(window, profiles[i][h].median), { ...styleOf(i), label: record.model.name }),
          ),
        ]),
      ),
    ),
  };
}

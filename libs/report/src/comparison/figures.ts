import type { StoredComparison } from '@spicule/runs';
import { COLOURS, type Figure, line } from '../drawing/figure';
import { intervalPanels, styleOf } from '../figures/intervals';
import {
  heightTitle,
  lineWindows,
  profileCurve,
  shownHeights,
  spectralPanel,
} from '../figures/spectral-panel';

export function modelsFigure({ comparison: { models }, summary }: StoredComparison): Figure {
  const rows = [
    {
      estimates: { ...summary.parameters, ...summary.derived },
      style: { colour: COLOURS.ink, width: 3, label: 'combined' },
    },
    ...models.map(({ name, estimates }, i) => ({ estimates, style: { ...styleOf(i), label: name } })),
  ];
  return {
    name: 'models',
    title: 'Each quantity under each model',
    caption:
      'Medians and 90% intervals. The combined one is on top, and the models follow from the most probable down. Where they agree, the result does not depend on the choice among them.',
    panels: intervalPanels(rows),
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

// The gas of the spicules and the sources of their light, under the `nlte` lighting.
import { particleAt } from '@spicule/inference';
import {
  type Gas,
  gasIn,
  massFluxAt,
  type Population,
  populationsOf,
  SOLAR_WIND_G_CM2_S,
} from '@spicule/model';
import { quantiles, range, resample, spreadEvenly } from '@spicule/numerics';
import type { Run } from '@spicule/runs';
import {
  band,
  COLOURS,
  curve,
  DASHED,
  DOTTED,
  type Figure,
  lettered,
  line,
  type Panel,
} from '../drawing/figure';
import { columnOf } from './density';
import { regionLayers } from './posterior';

const DRAWS = { gas: 2000, flux: 200 };
const RISES_MM = range(21).map((step) => step / 2);
/** The axis ends this far below the solar wind's flux. */
const LEAST_SHOWN = 0.01;

function statePanel(gases: Gas[], title: string): Panel {
  const weights = gases.map(() => 1 / gases.length);
  const [x, y] = (['temperatureK', 'pressureDynCm2'] as const).map((name) =>
    columnOf(
      gases.map((gas) => gas[name]),
      weights,
    ),
  );
  return {
    title,
    x: { ...x, title: 'T_{gas} (K)' },
    y: { ...y, title: 'P (dyn cm⁻²)' },
    layers: regionLayers(x, y, weights),
  };
}

function fluxPanel(draws: Population[][]): Panel {
  const least = LEAST_SHOWN * SOLAR_WIND_G_CM2_S;
  const levels = RISES_MM.map((riseMm) =>
    quantiles(
      draws.map((populations) => Math.max(least, massFluxAt(riseMm)(populations))),
      [0.05, 0.5, 0.95],
    ),
  );
  const [low, middle, high] = range(3).map((k) => levels.map((level) => level[k]));
  const wind = RISES_MM.map(() => SOLAR_WIND_G_CM2_S);
  return {
    title: 'Upward mass flux',
    x: { title: 'Height above the bases (Mm)', domain: [0, RISES_MM[RISES_MM.length - 1]] },
    y: {
      title: 'F_{m} (g cm⁻² s⁻¹)',
      log: true,
      domain: [Math.min(...low, ...wind) / 2, 2 * Math.max(...high, ...wind)],
    },
    layers: [
      band(RISES_MM, { low, high }, { colour: COLOURS.pale, label: '90% region' }),
      line(curve(RISES_MM, middle), { colour: COLOURS.ink, label: 'median' }),
      line(curve(RISES_MM, wind), { colour: COLOURS.vermilion, dash: DASHED, label: 'solar wind' }),
    ],
  };
}

function sourcesPanel(shares: NonNullable<Run['diagnostics']['lightShares']>): Panel {
  const styles = {
    disc: { colour: COLOURS.orange, width: 2, label: 'straight from the disc' },
    neighbours: { colour: COLOURS.green, width: 2, dash: DASHED, label: "the disc's, by way of neighbours" },
    thermal: { colour: COLOURS.purple, width: 2, dash: DOTTED, label: "the gas's own" },
  };
  return {
    title: 'Sources of the light',
    x: { title: 'Height above the limb (Mm)' },
    y: { title: 'Share of the intensity of k', domain: [0, 1] },
    layers: (['disc', 'neighbours', 'thermal'] as const).flatMap((name) => {
      const points = curve(
        shares.map(({ heightMm }) => heightMm),
        shares.map((ofHeight) => ofHeight[name]),
      );
      return [line(points, styles[name]), { kind: 'points' as const, points, colour: styles[name].colour }];
    }),
  };
}

/** It has no panels under a lighting without a gas. */
export function gasFigure({ posterior, record, diagnostics: { lightShares } }: Run): Figure {
  const panelsOf = (shares: NonNullable<typeof lightShares>): Panel[] => {
    const draws = resample(posterior.weights, DRAWS.gas, 0.5).map((i) =>
      populationsOf(record.model, particleAt(posterior, i)),
    );
    const states = draws[0].map((_, index) =>
      statePanel(
        draws.map((populations) => gasIn(populations[index])),
        index === 0 ? 'Temperature and pressure' : 'The second population',
      ),
    );
    return [
      ...states,
      fluxPanel(spreadEvenly(draws, DRAWS.flux)),
      ...(shares.length > 0 ? [sourcesPanel(shares)] : []),
    ];
  };
  return {
    name: 'gas',
    title: 'The gas and its light',
    caption: `The temperature shows only through the gas's own light: where that is a small share, expect a long ridge in temperature and pressure. The mass flux counts only upflows, so most of it must fall back; the solar wind's is its mean over the whole surface. The sources of the light are those of the best fit.`,
    panels: lettered(lightShares ? panelsOf(lightShares) : []),
  };
}

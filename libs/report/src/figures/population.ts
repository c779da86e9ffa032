// What the posterior says of single spicules.
import { particleAt } from '@spicule/inference';
import { BASE_HEIGHT_MM, type Population, populationsOf, PROPERTIES, type Property } from '@spicule/model';
import { mean, meanRow, quantiles, range, resample } from '@spicule/numerics';
import type { Run } from '@spicule/runs';
import { COLOURS, curve, type Figure, lettered, line, type Panel } from '../drawing/figure';
import { densityBetween } from './density';

const DRAWS = { averaged: 400, shown: 20 };
const BINS = 100;
/** The axis ends where most draws have this share of their spicules. */
const SHOWN_SHARE = 0.999;

const AXES: Record<Property, { title: string; x: string; per?: string }> = {
  inclination: { title: 'Inclination', x: 'μ (0 horizontal, 1 vertical)' },
  speed: { title: 'Axial speed', x: 'v (km/s)', per: 's/km' },
  width: { title: 'Doppler width', x: 'Δλ_{D} (Å)', per: 'Å⁻¹' },
  opacity: { title: 'Line opacity', x: 'χ_{L} (Mm⁻¹)', per: 'Mm' },
  length: { title: 'Length', x: 'ℓ (Mm)', per: 'Mm⁻¹' },
  radius: { title: 'Radius', x: 'R (Mm)', per: 'Mm⁻¹' },
};

/** @param draws from the posterior, each with its populations */
function propertyPanel(property: Property, draws: Population[][]): Panel {
  const { title, x, per } = AXES[property];
  const ends = draws.map((populations) =>
    Math.max(...populations.map((population) => population[property].quantile(SHOWN_SHARE))),
  );
  const end = property === 'inclination' ? 1 : quantiles(ends, [0.9])[0];
  const edges = range(BINS + 1).map((k) => (end * k) / BINS);
  const middles = range(BINS).map((k) => mean([edges[k], edges[k + 1]]));
  const densities = draws.map((populations) =>
    Array.from(
      meanRow(
        populations.map((population) => densityBetween(population[property], edges)),
        populations.map(({ density }) => density),
      ),
    ),
  );
  const average = meanRow(densities);
  const singles = densities.filter((_, i) => i % (DRAWS.averaged / DRAWS.shown) === 0);
  const top = 1.05 * Math.min(2 * Math.max(...average), Math.max(...average, ...singles.flat()));
  return {
    title,
    x: { title: x, domain: [0, end] },
    y: { title: `Probability density${per ? ` (${per})` : ''}`, domain: [0, top] },
    layers: [
      {
        kind: 'lines',
        lines: singles.map((densities) => curve(middles, densities)),
        colour: COLOURS.sky,
        width: 0.6,
        label: 'single posterior draws',
      },
      line(curve(middles, average), { colour: COLOURS.ink, width: 2, label: 'posterior mean' }),
    ],
  };
}

export function distributionsFigure({ posterior, record }: Run): Figure {
  const draws = resample(posterior.weights, DRAWS.averaged, 0.5).map((i) =>
    populationsOf(record.model, particleAt(posterior, i)),
  );
  const varies = (property: Property): boolean =>
    draws[0].every((population) => population[property].quantile(0.9) > population[property].quantile(0.1));
  return {
    name: 'distributions',
    title: 'Distributions among the spicules',
    caption: `How the spicules differ from one another. The spread of the ${DRAWS.shown} thin curves is the uncertainty. Lengths start at the top of the chromosphere, ${BASE_HEIGHT_MM} Mm above the limb.`,
    panels: lettered(PROPERTIES.filter(varies).map((property) => propertyPanel(property, draws))),
  };
}

// One random forest of the best fit, from the side.
import { BASE_HEIGHT_MM, type Population, populationsOf, SOLAR_RADIUS_MM } from '@spicule/model';
import { childKey, Random, range, seedKey, sum } from '@spicule/numerics';
import type { Run } from '@spicule/runs';
import { COLOURS, curve, DASHED, type Figure, FRAME, type Layer, type Point } from '../drawing/figure';
import { shownHeights } from './spectral-panel';

const MOST_SPICULES = 250;
const POPULATION_STYLES = [
  { colour: COLOURS.blue, label: 'axes of spicules' },
  { colour: COLOURS.green, label: 'second population' },
];

const surfaceMm = (alongMm: number): number => BASE_HEIGHT_MM - alongMm ** 2 / (2 * SOLAR_RADIUS_MM);

/** The axes of the spicules on a strip, projected on the vertical plane along it. */
function drawAxes(
  population: Population,
  strip: { halfMm: number; depthMm: number },
  random: Random,
): Point[][] {
  return range(random.poisson(2 * strip.halfMm * strip.depthMm * population.density)).map(() => {
    const baseMm = strip.halfMm * (2 * random.uniform() - 1);
    const mu = population.inclination.quantile(random.uniform());
    const lengthMm = population.length.quantile(random.uniform());
    const along = Math.sqrt(1 - mu * mu) * Math.cos(2 * Math.PI * random.uniform());
    const tilt = baseMm / SOLAR_RADIUS_MM;
    return [
      [baseMm, surfaceMm(baseMm)],
      [baseMm + lengthMm * (along + tilt * mu), surfaceMm(baseMm) + lengthMm * (mu - tilt * along)],
    ];
  });
}

export function forestFigure({ diagnostics, observation, record }: Run): Figure {
  const populations = populationsOf(record.model, diagnostics.bestFit.parameters);
  const heightsMm = shownHeights(observation.series).map((h) => observation.series[h].heightMm);
  const frame = { ...FRAME, width: 310, height: 160 };
  const topMm = Math.max(12, 1.15 * Math.max(...heightsMm));
  const halfMm = (topMm * frame.width) / frame.height / 2;
  // Spicules lean into view from bases outside it.
  const stripMm = halfMm + 2 * Math.max(...populations.map(({ length }) => length.moment(1)));
  const density = sum(populations.map((population) => population.density));
  const depthMm = Number(Math.min(100, MOST_SPICULES / (2 * stripMm * density)).toPrecision(2));
  const random = new Random(childKey(seedKey(record.seed), 'forest-drawing'));
  const surface = range(21).map((k): Point => [halfMm * (k / 10 - 1), surfaceMm(halfMm * (k / 10 - 1))]);
  const layers: Layer[] = [
    {
      kind: 'area',
      rings: [[...surface, [halfMm, 0], [-halfMm, 0]]],
      colour: '#f3d9a4',
      label: 'chromosphere',
    },
    ...populations.map((population, i): Layer => ({
      kind: 'lines',
      lines: drawAxes(population, { halfMm: stripMm, depthMm }, random),
      width: 0.7,
      opacity: 0.7,
      ...POPULATION_STYLES[i],
    })),
    {
      kind: 'lines',
      lines: heightsMm.map((heightMm) => curve([-halfMm, halfMm], [heightMm, heightMm])),
      colour: COLOURS.vermilion,
      width: 1,
      dash: DASHED,
      label: 'lines of sight',
    },
    {
      kind: 'text',
      texts: [{ at: [halfMm, 0.9 * topMm], text: 'to IRIS →' }],
      colour: COLOURS.ink,
      align: 'right',
    },
  ];
  return {
    name: 'forest',
    title: 'One forest',
    caption: `One simulated set of spicules from the best-fit population, seen from the side and to scale. It shows the spicules that stand on a strip ${depthMm} Mm deep. The slit is vertical.`,
    panels: [
      {
        frame,
        x: { title: 'Distance along the line of sight (Mm)', domain: [-halfMm, halfMm] },
        y: { title: 'Height above the limb (Mm)', domain: [0, topMm] },
        layers,
      },
    ],
  };
}

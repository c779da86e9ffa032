// Each quantity of a survey against date and latitude.
import { type Model, quantityOf } from '@spicule/model';
import { extent } from '@spicule/numerics';
import { quantitiesIn, surveyedModel, type SurveyRow } from '@spicule/runs';
import { type Axis, COLOURS, FRAME, type Layer, type Panel, type Point } from '../drawing/figure';
import { axisTitle } from '../quantities';

const WIDE = { ...FRAME, width: 400, height: 190, padding: { ...FRAME.padding, left: 66 } };
const YEAR_MS = 365.2425 * 86_400_000;
const TIME_UNITS = [
  ['Days', 86_400_000],
  ['Hours', 3_600_000],
  ['Minutes', 60_000],
] as const;

interface Abscissa {
  axis: Axis;
  /** NaN for a row that has no place on this axis. */
  of(row: SurveyRow): number;
}

/** Years, or for a shorter survey the time since its first observation. */
function dateAbscissa(rows: SurveyRow[]): Abscissa {
  const timeOf = ({ date }: SurveyRow): number => Date.parse(date ?? '');
  const [firstMs, lastMs] = extent(rows.map(timeOf).filter(Number.isFinite));
  if (lastMs - firstMs > 2 * YEAR_MS)
    return { axis: { title: 'Year', whole: true }, of: (row) => 1970 + timeOf(row) / YEAR_MS };
  const [unit, unitMs] = TIME_UNITS.find(([, ms]) => lastMs - firstMs > 3 * ms) ?? TIME_UNITS[2];
  const since = new Date(firstMs).toISOString().slice(0, 16).replace('T', ' ');
  return { axis: { title: `${unit} since ${since} UTC` }, of: (row) => (timeOf(row) - firstMs) / unitMs };
}

/** Tables of spectra have no date and no place, so they stand by their number in the page's table. */
function abscissaeOf(rows: SurveyRow[]): Abscissa[] {
  const done = rows.filter(({ status }) => status === 'done');
  const numbers = new Map(rows.map((row, i) => [row, i + 1]));
  const latitude: Abscissa = {
    axis: { title: 'Latitude (°)', domain: [-95, 95] },
    of: ({ place }) => place?.latitudeDeg ?? NaN,
  };
  const number: Abscissa = {
    axis: { title: 'Number in the table', whole: true, domain: [0.5, rows.length + 0.5] },
    of: (row) => numbers.get(row) ?? NaN,
  };
  return [
    ...(done.some(({ date }) => date) ? [dateAbscissa(done), latitude] : []),
    ...(done.some(({ date }) => !date) ? [number] : []),
  ];
}

function panelOf(rows: SurveyRow[], name: string, { axis, of }: Abscissa, model?: Model): Panel {
  const shown = rows.filter((row) => row.estimates[name] && Number.isFinite(of(row)));
  const layers = (warned: boolean): Layer[] => {
    const group = shown.filter(({ warnings }) => warnings.length > 0 === warned);
    if (group.length === 0) return [];
    const at = (row: SurveyRow, level: 'q05' | 'q50' | 'q95'): Point => [of(row), row.estimates[name][level]];
    const colour = warned ? COLOURS.vermilion : COLOURS.blue;
    const lines = group.map((row) => [at(row, 'q05'), at(row, 'q95')]);
    const label = warned ? 'with warnings' : 'without warnings';
    return [
      { kind: 'lines', lines, colour, label, ...(warned && { dash: [3, 2] }) },
      { kind: 'points', points: group.map((row) => at(row, 'q50')), colour },
    ];
  };
  const [low, high] = extent(shown.flatMap(({ estimates }) => [estimates[name].q05, estimates[name].q95]));
  return {
    x: axis,
    y: { title: axisTitle(quantityOf(name, model)), log: low > 0 && high > 20 * low },
    layers: [...layers(true), ...layers(false)],
    frame: WIDE,
  };
}

export interface QuantityFigure {
  name: string;
  title: string;
  panels: Panel[];
}

/** One for each quantity that was not held fixed. */
export function surveyFigures(rows: SurveyRow[]): QuantityFigure[] {
  const [abscissae, model] = [abscissaeOf(rows), surveyedModel(rows)];
  const varies = (name: string): boolean =>
    rows.some(({ estimates }) => estimates[name] && estimates[name].q95 > estimates[name].q05);
  return quantitiesIn(rows)
    .filter(varies)
    .map((name) => ({
      name,
      title: quantityOf(name, model).words,
      panels: abscissae
        .map((abscissa) => panelOf(rows, name, abscissa, model))
        .filter(({ layers }) => layers.length > 0),
    }));
}

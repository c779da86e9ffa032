// Each quantity of a survey against date and latitude.
import { varies } from '@spicule/inference';
import { type Model, quantityOf } from '@spicule/model';
import { extent } from '@spicule/numerics';
import { type FigureName, quantitiesIn, surveyedModel, type SurveyRow } from '@spicule/runs';
import { type Axis, COLOURS, type Figure, type Layer, type Panel, type Point } from '../drawing/figure';
import { axisTitle, headlinesIn } from '../quantities';

/** More names than this would hide the points, so they get their numbers in the table; and more than that, nothing. */
const MOST_MARKED = { byName: 8, byNumber: 40 };
const LONGEST_NAME = 16;
const YEAR_MS = 365.2425 * 86_400_000;
const TIME_UNITS = [
  ['Days', 86_400_000],
  ['Hours', 3_600_000],
  ['Minutes', 60_000],
] as const;

interface Abscissa {
  name: FigureName;
  words: string;
  axis: Axis;
  /** NaN for a row that has no place on this axis. */
  of(row: SurveyRow): number;
}

/** Years, or for a shorter survey the time since its first observation. */
function dateAbscissa(rows: SurveyRow[]): Pick<Abscissa, 'axis' | 'of'> {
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
    name: 'by-latitude',
    words: 'latitude',
    axis: { title: 'Latitude (°)', domain: [-95, 95] },
    of: ({ place }) => place?.latitudeDeg ?? NaN,
  };
  const number: Abscissa = {
    name: 'by-number',
    words: 'the number in the table',
    axis: { title: 'Number in the table', whole: true, domain: [0.5, rows.length + 0.5] },
    of: (row) => numbers.get(row) ?? NaN,
  };
  return [
    ...(done.some(({ date }) => date)
      ? [{ ...dateAbscissa(done), name: 'by-date' as const, words: 'date' }, latitude]
      : []),
    ...(done.some(({ date }) => !date) ? [number] : []),
  ];
}

/** What each point is marked with. Names lose the words with which they all begin. */
function marksOf(rows: SurveyRow[]): Map<SurveyRow, string> {
  const done = rows.filter(({ status }) => status === 'done');
  const words = done.map(({ name }) => name.split(/(?<=[_ -])/));
  const common = words[0]?.findIndex((word, k) =>
    words.some((other) => other[k] !== word || other.length === k + 1),
  );
  const names = words.map((ofName) => [...ofName.slice(common).join('')].slice(0, LONGEST_NAME).join(''));
  if (done.length <= MOST_MARKED.byName && new Set(names).size === names.length)
    return new Map(done.map((row, i) => [row, names[i]]));
  return new Map(done.length <= MOST_MARKED.byNumber ? rows.map((row, i) => [row, String(i + 1)]) : []);
}

/** Each stands on the side of its point that faces the middle of the panel. */
function markLayers(marked: { at: Point; text: string }[], [left, right]: [number, number]): Layer[] {
  return (['left', 'right'] as const).flatMap((align): Layer[] => {
    const texts = marked.filter(({ at: [x] }) => x <= (left + right) / 2 === (align === 'left'));
    return texts.length > 0 ? [{ kind: 'text', texts, colour: COLOURS.ink, align }] : [];
  });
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
  const marks = marksOf(rows);
  const marked = shown
    .filter((row) => marks.has(row))
    .map((row) => ({ at: [of(row), row.estimates[name].q50] as Point, text: marks.get(row) ?? '' }));
  return {
    title: quantityOf(name, model).words,
    x: axis,
    y: { title: axisTitle(quantityOf(name, model)), log: low > 0 && high > 20 * low },
    layers: [...layers(true), ...layers(false), ...markLayers(marked, axis.domain ?? extent(shown.map(of)))],
  };
}

/** Each has a panel for every quantity that was not held fixed. */
export function surveyFigures(rows: SurveyRow[]): Figure[] {
  const model = surveyedModel(rows);
  const fitted = quantitiesIn(rows).filter((name) =>
    rows.some(({ estimates }) => estimates[name] && varies(estimates[name])),
  );
  const names = [...new Set([...headlinesIn(rows), ...fitted])];
  return abscissaeOf(rows).map((abscissa) => ({
    name: abscissa.name,
    title: `Each quantity against ${abscissa.words}`,
    caption:
      "Each point is the median of one observation's posterior, and its bar is the 90% interval. It is marked with the observation's name, or among many with its number in the table.",
    panels: names
      .map((name) => panelOf(rows, name, abscissa, model))
      .filter(({ layers }) => layers.length > 0),
  }));
}

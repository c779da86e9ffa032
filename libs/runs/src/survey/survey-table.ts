// survey.csv and survey.nc: the same columns, with one observation a row.
import { type Model, quantityOf, storedModel } from '@spicule/model';
import { formatCsv } from '../csv';
import { netcdfBytes, writeVariables } from '../netcdf-file';
import type { SurveyRow } from './survey-folder';

const STATISTICS = ['mean', 'sd', 'q05', 'q50', 'q95'] as const;

/** Texts are empty where they are unknown, and numbers NaN. */
type Column = { name: string; texts: string[] } | { name: string; numbers: number[]; unit?: string };

/** Those that are done or have failed, by date, and then by name. */
export function tableRows(rows: SurveyRow[]): SurveyRow[] {
  const order = ({ date, name }: SurveyRow): string => `${date ?? 'undated'} ${name}`;
  return rows.filter(({ status }) => status !== 'unfinished').sort((a, b) => (order(a) < order(b) ? -1 : 1));
}

export function quantitiesIn(rows: SurveyRow[]): string[] {
  return [...new Set(rows.flatMap(({ estimates }) => Object.keys(estimates)))];
}

/** The model that the survey fitted, whose parts may declare some of its quantities. */
export const surveyedModel = (rows: SurveyRow[]): Model | undefined =>
  storedModel.safeParse(rows.find(({ status }) => status === 'done')?.settings.model).data;

function columnsOf(rows: SurveyRow[]): Column[] {
  const model = surveyedModel(rows);
  const text = (name: string, of: (row: SurveyRow) => string | undefined): Column => ({
    name,
    texts: rows.map((row) => of(row) ?? ''),
  });
  const number = (name: string, of: (row: SurveyRow) => number | undefined, unit?: string): Column => ({
    name,
    numbers: rows.map((row) => of(row) ?? NaN),
    unit,
  });
  return [
    text('name', ({ name }) => name),
    text('status', ({ status }) => status),
    text('date', ({ date }) => date),
    number('latitude_deg', ({ place }) => place?.latitudeDeg, 'degree'),
    number('position_angle_deg', ({ place }) => place?.positionAngleDeg, 'degree'),
    text('warnings', ({ warnings }) => warnings.join(' ')),
    text('cause', ({ cause }) => cause?.replace(/\s*\n\s*/g, ' ')),
    ...(rows.some(({ bestModel }) => bestModel)
      ? [
          text('best_model', ({ bestModel }) => bestModel?.name),
          number('best_model_probability', ({ bestModel }) => bestModel?.probability),
        ]
      : []),
    ...quantitiesIn(rows).flatMap((name) =>
      STATISTICS.map((statistic) =>
        number(
          `${name}_${statistic}`,
          ({ estimates }) => estimates[name]?.[statistic],
          quantityOf(name, model).unit,
        ),
      ),
    ),
    number('seed', ({ seed }) => seed),
    text('minutes', ({ minutes }) => minutes),
    text('file', ({ files }) => files[0]),
    number('files', ({ files }) => files.length),
  ];
}

export function formatSurveyCsv(rows: SurveyRow[]): string {
  const cells = columnsOf(rows).map((column) => [
    column.name,
    ...('texts' in column ? column.texts : column.numbers),
  ]);
  return formatCsv(cells[0].map((_, i) => cells.map((column) => column[i])));
}

/** The dimension is `name`. The date is a number with CF units, which xarray turns into a time. */
export function formatSurveyNetcdf(rows: SurveyRow[]): Promise<Uint8Array> {
  const date: Column = {
    name: 'date',
    numbers: rows.map((row) => Date.parse(row.date ?? '') / 1000),
    unit: 'seconds since 1970-01-01 00:00:00',
  };
  const variables = columnsOf(rows)
    .map((column) => (column.name === date.name ? date : column))
    .map((column) => [
      column.name,
      'texts' in column
        ? { dimensions: ['name'], values: column.texts }
        : { dimensions: ['name'], values: Float64Array.from(column.numbers), unit: column.unit },
    ]);
  return netcdfBytes((file) => {
    file.create_attribute('format_version', 1);
    writeVariables(file, Object.fromEntries(variables));
  });
}

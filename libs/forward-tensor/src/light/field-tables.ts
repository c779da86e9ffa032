// The solved field, as the tables and values that one population's hits read.
import {
  EXTINCTION_TABLE,
  FIELD_GRID,
  fieldName,
  fieldValueName,
  type FieldValues,
  KINDS,
  type Line,
  planck,
  type Scattering,
  skyName,
  thermalName,
  tube,
} from '@spicule/model';
import { range } from '@spicule/numerics';
import { leanOf, ROWS } from './absorption';
import type { Census } from './census';
import type { FieldError } from './field-error';

const { layers: LAYERS, speeds: SPEEDS, tilts: TILTS, breadths: BREADTHS } = FIELD_GRID;

export interface Field {
  values: Record<string, number>;
  tables: Record<string, Float32Array>;
}

/** Each is [line × layer][`rows`], from the population's first row on: what spicules absorb of all the light, and of the disc's alone. */
export type Absorbed = Record<'all' | 'unscattered' | 'inEmptySky', Float32Array>;

export interface Solution {
  lines: Line[];
  rows: number;
  discLevel: number;
  crowdingPerMm: Float64Array;
  /** For each line, the light that enters from the side. */
  sky: number[];
  error: FieldError;
}

/** From −1 to 1. */
const centred = (index: number, count: number): number => (2 * index) / (count - 1) - 1;

/** See `LocalLight`. A hit's exact J̄ replaces the coarse one, so that the grid's error cancels where that counts. */
function localLight(
  { all, unscattered, inEmptySky }: Absorbed,
  { motions }: Census,
  line: number,
  { rows, error }: Solution,
): Float32Array {
  const table = new Float32Array(4 * LAYERS * KINDS);
  for (let kind = 0; kind < KINDS; kind++) {
    const motion = Math.floor(kind / BREADTHS);
    const perLean = (1 + error.underside) / leanOf(motions[motion]);
    const ofSpeed = error.level + error.bySpeed * centred(Math.floor(motion / TILTS), SPEEDS);
    for (let layer = 0, column = line * LAYERS; layer < LAYERS; layer++, column++) {
      const ofKind = column * rows + ROWS.absorbed + kind;
      const ofThin = column * rows + ROWS.thin + motion;
      const transmission = unscattered[ofKind] / inEmptySky[ofKind] || 0;
      const wrongBy =
        (1 - transmission) * (1 - transmission) * (ofSpeed + error.byHeight * centred(layer, LAYERS));
      const at = 4 * (layer * KINDS + kind);
      table[at] = transmission;
      table[at + 1] = all[ofKind] * (1 + wrongBy) - transmission * inEmptySky[ofThin];
      table[at + 2] = (all[ofThin] - all[ofKind]) * (1 + error.skin);
      table[at + 3] = all[column * rows + ROWS.underside + kind] * perLean;
    }
  }
  return table;
}

export function fieldOf(
  absorbed: Absorbed,
  census: Census,
  { epsilon, temperatureK }: Scattering['gases'][number],
  solution: Solution,
): Field {
  const { lines, discLevel, crowdingPerMm, sky, error } = solution;
  const named: FieldValues = {
    ...census.axes,
    discLevel,
    epsilon,
    neighbours: tube.NEIGHBOURS * (1 + error.neighbours),
    reversalError: error.reversal,
  };
  const values = Object.fromEntries(
    Object.entries(named).map(([name, value]) => [fieldValueName(name), value]),
  );
  const extinction = range(LAYERS - 1).flatMap((l) => [
    crowdingPerMm[l],
    crowdingPerMm[l + 1] - crowdingPerMm[l],
    0,
    0,
  ]);
  const tables: Field['tables'] = { [EXTINCTION_TABLE]: Float32Array.from(extinction) };
  lines.forEach((line, k) => {
    values[thermalName(line)] = epsilon * planck(line.restA, temperatureK) * (1 + error.thermal);
    values[skyName(line)] = sky[k];
    tables[fieldName(line)] = localLight(absorbed, census, k, solution);
  });
  return { values, tables };
}

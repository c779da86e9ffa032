// The solved field, as the tables and values that one population's hits read.
import {
  asFieldValues,
  EXTINCTION_TABLE,
  FIELD_GRID,
  fieldName,
  KINDS,
  type Line,
  planck,
  type Scattering,
  skyName,
  thermalName,
  tube,
} from '@spicule/model';
import { range } from '@spicule/numerics';
import type { Given } from '../scene/given';
import { scratchFloats } from '../scene/scratch';
import { leanOf, ROWS } from './absorption';
import type { Census } from './census';
import type { FieldError } from './field-error';

const { layers: LAYERS, speeds: SPEEDS, tilts: TILTS, breadths: BREADTHS } = FIELD_GRID;

/** Each has the population's blocks, as in transport.ts: what spicules absorb of all the light, and of the disc's alone. */
export type Absorbed = Record<'all' | 'unscattered' | 'inEmptySky', Float32Array>;

export interface Solution {
  lines: Line[];
  crowdingPerMm: Float32Array;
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
  { lines, error }: Solution,
): Float32Array {
  const columns = lines.length * LAYERS;
  const table = scratchFloats(4 * LAYERS * KINDS);
  for (let kind = 0; kind < KINDS; kind++) {
    const motion = Math.floor(kind / BREADTHS);
    const perLean = (1 + error.underside) / leanOf(motions[motion]);
    const ofSpeed = error.level + error.bySpeed * centred(Math.floor(motion / TILTS), SPEEDS);
    for (let layer = 0, column = line * LAYERS; layer < LAYERS; layer++, column++) {
      const ofKind = columns * ROWS.absorbed + column * KINDS + kind;
      const ofThin = columns * ROWS.thin + column * motions.length + motion;
      const transmission = unscattered[ofKind] / inEmptySky[ofKind] || 0;
      const wrongBy =
        (1 - transmission) * (1 - transmission) * (ofSpeed + error.byHeight * centred(layer, LAYERS));
      const at = 4 * (layer * KINDS + kind);
      table[at] = transmission;
      table[at + 1] = all[ofKind] * (1 + wrongBy) - transmission * inEmptySky[ofThin];
      table[at + 2] = (all[ofThin] - all[ofKind]) * (1 + error.skin);
      table[at + 3] = all[columns * ROWS.underside + column * KINDS + kind] * perLean;
    }
  }
  return table;
}

/** What hits read of a population's field, and is known before it is solved. */
export function knownValues(
  { epsilon, temperatureK }: Scattering['gases'][number],
  { lines, discLevel, topMm, error }: { lines: Line[]; discLevel: number; topMm: number; error: FieldError },
): Given['values'] {
  const neighbours = tube.NEIGHBOURS * (1 + error.neighbours);
  const { reversal: reversalError, evenness } = error;
  const values = asFieldValues({ topMm, discLevel, epsilon, neighbours, reversalError, evenness });
  for (const line of lines)
    values[thermalName(line)] = epsilon * planck(line.restA, temperatureK) * (1 + error.thermal);
  return values;
}

/** The rest. */
export function solvedField(absorbed: Absorbed, census: Census, solution: Solution): Given {
  const { lines, crowdingPerMm, sky } = solution;
  const extinction = range(LAYERS - 1).flatMap((l) => [
    crowdingPerMm[l],
    crowdingPerMm[l + 1] - crowdingPerMm[l],
    0,
    0,
  ]);
  const field: Given = {
    values: asFieldValues(census.axes),
    tables: { [EXTINCTION_TABLE]: Float32Array.from(extinction) },
  };
  lines.forEach((line, k) => {
    field.values[skyName(line)] = sky[k];
    field.tables[fieldName(line)] = localLight(absorbed, census, k, solution);
  });
  return field;
}

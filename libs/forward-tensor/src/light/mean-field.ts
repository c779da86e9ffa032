// The light in a forest, as a function of height, direction and Doppler shift. docs/scattering.md has the method.
import { FIELD_GRID, KINDS, type Line, type Population, type Scattering } from '@spicule/model';
import type { Random } from '@spicule/numerics';
import { freshKernels } from '../wasm/module';
import { fillAbsorption, LIGHT_CELLS, ROWS, shiftEdgesKms, SHIFTS } from './absorption';
import { type Amount, placesOf, roughExtinction, takeCensus, topOf } from './census';
import { fieldError } from './field-error';
import { type Field, fieldOf } from './field-tables';
import { solveFixedPoint } from './fixed-point';
import { Transport } from './transport';

export interface Surroundings extends Scattering {
  lines: Line[];
  /** The intensity that enters the forest in a direction, between two shifts, before `discLevel`. */
  incoming(line: Line, direction: number, fromKms: number, toKms: number): number;
  /** Draws an error of the field. */
  errorDraws?: Random;
}

function incomingLight({ lines, incoming, discLevel }: Surroundings, edgesKms: Float64Array): Float32Array {
  const light = new Float32Array(lines.length * LIGHT_CELLS);
  for (let at = 0; at < light.length; at++) {
    const shift = at % SHIFTS;
    const direction = Math.floor((at % LIGHT_CELLS) / SHIFTS);
    light[at] =
      discLevel *
      incoming(lines[Math.floor(at / LIGHT_CELLS)], direction, edgesKms[shift], edgesKms[shift + 1]);
  }
  return light;
}

/** One for each population. It is solved on the host, whatever the back end. */
export function meanField(populations: Population[], around: Surroundings): Field[] {
  const { lines, gases, albedo, discLevel } = around;
  const topMm = Math.max(...populations.map(topOf));
  const places = populations.map((population) => placesOf(population, topMm));
  const { perMm: crowdingPerMm, spreadKms } = roughExtinction(places);
  const censuses = gases.map((gas, p) => takeCensus(places[p], gas, { lines, topMm, crowdingPerMm }));
  const edgesKms = shiftEdgesKms(spreadKms, censuses);

  const module = freshKernels();
  const rows = populations.length * ROWS.count;
  const transport = new Transport(module, { lines: lines.length, rows, topMm, edgesKms }, (absorption) =>
    censuses.forEach((census, p) => {
      fillAbsorption(absorption.subarray(p * ROWS.count * LIGHT_CELLS), census, edgesKms);
    }),
  );
  const { size } = transport;
  /** The address of all the populations' amounts, in the rows of what they absorb and of their undersides. */
  const placed = (ofAbsorbed: Amount, ofUndersides?: Amount): number => {
    const address = module.allocate(size);
    const values = module.floats(address, size).fill(0);
    censuses.forEach((census, p) => {
      for (let column = 0; column < lines.length * FIELD_GRID.layers; column++) {
        const [from, to] = [column * KINDS, column * rows + p * ROWS.count];
        values.set(census[ofAbsorbed].subarray(from, from + KINDS), to + ROWS.absorbed);
        if (ofUndersides) values.set(census[ofUndersides].subarray(from, from + KINDS), to + ROWS.underside);
      }
    });
    return address;
  };

  const light = incomingLight(around, edgesKms);
  const forest = transport.medium(placed('extinction'));
  const [inEmptySky, unscattered, all] = [0, 1, 2].map(() => module.allocate(size));
  transport.carry(inEmptySky, transport.medium(), transport.boundary(0, light));
  transport.carry(unscattered, forest, transport.boundary(0, light));
  transport.carry(all, forest, transport.boundary(albedo, light), placed('emission'));
  const [gains, ground] = [placed('scattering', 'reflection'), transport.boundary(albedo)];
  solveFixedPoint(module, all, size, (to, absorbed) => {
    module.exports.multiplyRows(to, absorbed, gains, size, 1);
    transport.carry(to, forest, ground, to);
  });

  // The direction just below the horizon, at the line's centre.
  const sky = lines.map((_, line) => light[line * LIGHT_CELLS + (LIGHT_CELLS - SHIFTS) / 2]);
  const solution = { lines, rows, discLevel, crowdingPerMm, sky, error: fieldError(around.errorDraws) };
  return censuses.map((census, p) => {
    const of = (address: number): Float32Array => module.floats(address, size).subarray(p * ROWS.count);
    const absorbed = {
      all: of(around.discAlone ? unscattered : all),
      unscattered: of(unscattered),
      inEmptySky: of(inEmptySky),
    };
    return fieldOf(absorbed, census, gases[p], solution);
  });
}

// The forward model in plain tensor ops. Each tile is one program, from random keys to the instrument's pixels.
import {
  activeDevice,
  compilesShapes,
  computedOnce,
  ifLess,
  memoryBudget,
  runCompiled,
} from '@spicule/devices';
import { ANGSTROM_PER_KMS } from '@spicule/model';
import { range } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import { groupByProgram } from '../scene/groups';
import type { Program } from '../scene/program';
import type { Scene } from '../scene/scene';
import { withScratch } from '../scene/scratch';
import { withRosters } from '../scene/with-rosters';
import { type Spicules, tensorsOf } from './arithmetic';
import { madd, steps } from './columns';
import { planTiles, type Row, sizesOf, type Tile } from './layout';
import { inputName, tileInputs } from './tile-inputs';
import { type Hits, transfer } from './transfer';

type Inputs = Record<string, tf.Tensor>;

const formulasOf = ({
  depth,
  covering,
  yMm,
  awayKms,
  widthA,
  sources,
  reversals,
}: Program): Program['sources'] => [depth, covering, yMm, awayKms, widthA, ...sources, ...reversals];

/** As `formulasOf` lists them. Each is [ray][row][forest][slot], or less where it does not depend on all. */
function hitsOf(
  program: Program,
  population: number,
  inputs: Inputs,
  { rows, forests, slots }: Tile,
): tf.Tensor[] {
  const ofRoster = (field: number): tf.Tensor =>
    tf.reshape(tf.slice(inputs[inputName(population, 'roster')], [0, 0, 0, field], [-1, -1, -1, 1]), [
      rows,
      forests,
      slots,
    ]);
  const spicules: Spicules = {
    shape: [rows, forests, slots],
    keys: inputs[inputName(population, 'keys')],
    roster: program.evolves ? { numbers: ofRoster(0), agesS: ofRoster(1) } : undefined,
    risesMm: tf.transpose(inputs.risesMm, [1, 0, 2, 3]),
    value: (name) => inputs[inputName(population, 'value', name)],
    table: (name) => inputs[inputName(population, 'table', name)],
  };
  const [depth, ...others] = tensorsOf(formulasOf(program), program.spicule, spicules);
  return [computedOnce(ifLess(steps([slots]), inputs[inputName(population, 'counts')], depth, 0)), ...others];
}

/** Of all the populations. Of the scene, only the programs and the lines are read. */
function allHits({ populations, lines }: Scene, inputs: Inputs, tile: Tile): Hits {
  const each = populations.map(({ program }, p) => tf.tidy(() => hitsOf(program, p, inputs, tile)));
  const joined = (column: number, convert = (values: tf.Tensor): tf.Tensor => values): tf.Tensor => {
    // Misses are given zeros, which also gives every column its full shape.
    const parts = each.map((own) => ifLess(0, own[0], convert(own[column]), 0));
    return tf.reshape(tf.concat(parts, 3), [tile.rays * tile.rows * tile.forests, -1]);
  };
  const sources = range(each[0].length - 5, 5).map((column) => joined(column));
  return {
    depth: joined(0),
    covering: populations.every(({ program }) => program.covering.is(1)) ? undefined : joined(1),
    yMm: joined(2),
    centreCell: joined(3, (awayKms) =>
      madd(awayKms, tf.div(ANGSTROM_PER_KMS, inputs.stepA), inputs.restCell),
    ),
    widthsPerCell: joined(4, (widthA) => tf.div(inputs.stepA, widthA)),
    cores: sources.slice(0, lines.length),
    reversals: sources.slice(lines.length),
  };
}

/** [row][ray × forest][pixel]: what the tile's cells add to the pixels. */
function renderTile(scene: Scene, inputs: Inputs, tile: Tile): tf.Tensor {
  const { rows, rays, forests, cells } = tile;
  const strengths = scene.lines.map(({ strength }) => strength);
  const light = transfer(allHits(scene, inputs, tile), strengths, cells);
  const spectra = scene.lines.map(({ firstPixel, pixels }, line) => {
    const byRow = tf.transpose(
      tf.reshape(tf.slice(light, line, 1), [rays, rows, forests * cells]),
      [1, 0, 2],
    );
    const instrument = tf.slice(inputs.instrument, [0, 0, firstPixel], [-1, -1, pixels]);
    return tf.matMul(tf.reshape(byRow, [rows, -1, cells]), instrument);
  });
  // Interpolation between wide cells can undershoot. A spectrum that takes several rows is mended once it is whole.
  return tf.maximum(tf.concat(spectra, 2), inputs.least);
}

/** [particle][ray][forest][pixel] */
export function plainForests(scenes: Scene[]): tf.Tensor {
  const [{ risesMm, populations, instrument }] = scenes;
  const [rays, forests, pixels] = [risesMm.length, populations[0].counts.length, instrument.pixels];
  const spectra = new Float32Array(scenes.length * rays * forests * pixels);
  const keep = (
    values: Float32Array,
    tile: Tile,
    { particle, firstRay, firstForest, firstCell }: Row,
  ): void => {
    const size = Math.min(tile.forests, forests - firstForest) * pixels;
    const least = firstCell + tile.cells < scenes[particle].grid.cells ? -Infinity : 0;
    for (let ray = 0; ray < Math.min(tile.rays, rays - firstRay); ray++) {
      const from = ray * tile.forests * pixels;
      const to = ((particle * rays + firstRay + ray) * forests + firstForest) * pixels;
      if (firstCell === 0) spectra.set(values.subarray(from, from + size), to);
      else
        for (let i = 0; i < size; i++) spectra[to + i] = Math.max(least, spectra[to + i] + values[from + i]);
    }
  };
  const work = { rays, forests, populations: populations.length, gpu: activeDevice().gpu };
  for (const group of groupByProgram(scenes)) {
    const particles = group.map((place) => withRosters(scenes[place]));
    const [scene] = particles;
    const formulas = scene.populations.map(({ program }) => formulasOf(program).map(({ id }) => id));
    const plan = planTiles(particles.map(sizesOf), {
      ...work,
      budgetBytes: memoryBudget(),
      compiles: compilesShapes(),
    });
    for (const { tile, rows } of plan) {
      const signature = JSON.stringify([formulas, scene.lines, tile]);
      const values = withScratch(() =>
        runCompiled(signature, tileInputs(particles, tile, rows), (inputs) =>
          renderTile(scene, inputs, tile),
        ),
      );
      rows.forEach((row, i) =>
        keep(values.subarray((i * values.length) / tile.rows), tile, {
          ...row,
          particle: group[row.particle],
        }),
      );
    }
  }
  return tf.tensor(spectra, [scenes.length, rays, forests, pixels]);
}

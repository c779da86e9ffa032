import { defineOp, type FusedOutput } from '@spicule/numerics';
import * as tf from '@tensorflow/tfjs-core';
import type { Detector, Particle } from '../particle';
import { plainForests } from '../plain/forest';
import { buildScene, type SceneSettings, type SceneTables } from '../scene/scene';
import { POOL_SIZE, SHAPE_FIELDS } from '../scene/shape-pool';
import type { SourceTable } from '../source/source-table';
import { fusedForests } from '../wasm/forest';

type Tables = Record<keyof SceneTables, tf.Tensor>;

function row({ values, shape }: FusedOutput, particle: number): Float32Array {
  const size = values.length / shape[0];
  return values.subarray(particle * size, (particle + 1) * size);
}

const forestOp = defineOp<Tables, { settings: SceneSettings[] }>('ForestSpectra', {
  plain(tables, { settings }) {
    const [pools, speeds, sources, instruments] = [
      tables.pool,
      tables.speedsKms,
      tables.source,
      tables.instrument,
    ].map((table) => tf.unstack(table));
    return tf.stack(
      settings.map((setting, i) => {
        const instrument = tf.slice(instruments[i], 0, setting.grid.cells);
        return plainForests({
          ...setting,
          pool: pools[i],
          speedsKms: speeds[i],
          source: sources[i],
          instrument,
        });
      }),
    );
  },
  wasm({ pool, speedsKms, source, instrument }, { settings }) {
    const scenes = settings.map((setting, i) => ({
      ...setting,
      pool: row(pool, i),
      speedsKms: row(speedsKms, i),
      source: row(source, i),
      instrument: row(instrument, i),
    }));
    const pixels = instrument.shape[2];
    const shape = [settings.length, settings[0].risesMm.length, settings[0].counts.length, pixels];
    return { values: fusedForests(scenes, pixels), shape };
  },
});

/** Short tables are padded with zeros. */
function stackTables(tables: Float32Array[], shape: number[]): tf.Tensor {
  const size = tf.util.sizeFromShape(shape);
  const values = new Float32Array(tables.length * size);
  tables.forEach((table, i) => values.set(table, i * size));
  return tf.tensor(values, [tables.length, ...shape]);
}

/**
 * Draws `forests` forests for each particle, transfers light through them and passes it through the instrument.
 * The result is [particle][height][forest][pixel], free of noise. All particles need the same number of heights.
 */
export function forestSpectra(
  particles: Particle[],
  view: { detector: Detector; source: SourceTable; forests: number },
): tf.Tensor {
  const scenes = particles.map((particle) => buildScene(particle, view));
  const stack = (name: keyof SceneTables, ...shape: number[]): tf.Tensor =>
    stackTables(
      scenes.map((scene) => scene[name]),
      shape,
    );
  const cells = Math.max(...scenes.map(({ grid }) => grid.cells));
  return tf.tidy(() =>
    forestOp(
      {
        pool: stack('pool', POOL_SIZE, SHAPE_FIELDS),
        speedsKms: stack('speedsKms', POOL_SIZE),
        source: stack('source', scenes[0].source.length / 4, 4),
        instrument: stack('instrument', cells, view.detector.wavelengthsA.length),
      },
      { settings: scenes },
    ),
  );
}

import { defineOp } from '@spicule/devices';
import * as tf from '@tensorflow/tfjs-core';
import { freshKernels } from '../wasm/module';

/** As in assembly/change.ts. */
export const BINS = 16;

export interface Binning {
  /** The pixels in each of the BINS bins. An empty one gives 0. */
  bins: number[][];
}

/** [bin][pixel] */
export function binWeights({ bins }: Binning, pixels: number): number[][] {
  return bins.map((bin) =>
    Array.from({ length: pixels }, (_, pixel) => (bin.includes(pixel) ? 1 / bin.length : 0)),
  );
}

/** [particle][height][profile][pixel] → [particle][height][profile][bin]: the mean of each bin's pixels. */
export const binProfiles = defineOp<{ spectra: tf.Tensor }, Binning>('BinProfiles', {
  plain({ spectra }, binning) {
    const pixels = spectra.shape[3] as number;
    const weights = tf.transpose(tf.tensor2d(binWeights(binning, pixels)));
    return tf.reshape(tf.matMul(tf.reshape(spectra, [-1, pixels]), weights), spectra.shape.with(3, -1));
  },
  wasm({ spectra }, { bins }) {
    const [particles, heights, profiles, pixels] = spectra.shape;
    const module = freshKernels();
    const size = profiles * pixels;
    const [input, ends, terms] = [size, BINS / 4, 5 * bins.flat().length].map((count) =>
      module.allocate(count),
    );
    const binned = module.allocate(particles * heights * profiles * BINS);
    let term = terms;
    bins.forEach((members, bin) => {
      for (const pixel of members) {
        module.floats(term, 5).fill(0)[1 + (bin % 4)] = 1 / members.length;
        module.integers(term, 1)[0] = 4 * pixel;
        term += 20;
      }
      module.integers(ends, BINS / 4)[bin >> 2] = term;
    });
    for (let block = 0; block < particles * heights; block++) {
      module.floats(input, size).set(spectra.values.subarray(block * size, (block + 1) * size));
      module.exports.binRows(input, profiles, pixels, terms, ends, binned + 4 * block * profiles * BINS);
    }
    return {
      values: module.floats(binned, particles * heights * profiles * BINS),
      shape: [particles, heights, profiles, BINS],
    };
  },
});

// Exposures on `wasm`, one height at a time, so that its few arrays stay in the cache.
import type { FusedOutput } from '@spicule/devices';
import { childKey, Random } from '@spicule/numerics';
import type { Exposure, Readout } from '../detection';
import { freshKernels, seedKernels, SLACK } from './module';

/** The kernel draws only Gaussian noise, so a faint detector's is drawn here. */
function countedNoise(
  clean: Float32Array,
  readout: Readout,
  height: number,
  forestOf: number[],
): Float32Array {
  const { gain, emptyVariance, rowCorrelations } = readout;
  const pixels = emptyVariance.length / rowCorrelations.length;
  const random = new Random(childKey(readout.key, height));
  return new Float32Array(forestOf.length * pixels).map((_, at) => {
    const intensity = clean[forestOf[Math.floor(at / pixels)] * pixels + (at % pixels)];
    const floor = Math.sqrt(emptyVariance[height * pixels + (at % pixels)]);
    return gain * random.poisson(intensity / gain) - intensity + floor * random.normal();
  });
}

export function wasmExposures(spectra: FusedOutput, { readouts, forestOf }: Exposure): FusedOutput {
  const [particles, heights, forests, pixels] = spectra.shape;
  const [profiles, tapCount] = [forestOf[0].length, readouts[0].taps.length];
  const [size, cleanSize, edge] = [profiles * pixels, forests * pixels, (tapCount - 1) / 2];
  const module = freshKernels();
  const { exports: kernels } = module;
  const room = (count: number): number => module.allocate(count + SLACK);
  const [clean, rows, taps, spread] = [cleanSize, profiles, tapCount, pixels].map(room);
  const [variance, level] = [room(heights * pixels), room(heights * pixels)];
  const [deviates, ring, noisy] = [size, size + 2 * edge, particles * heights * size].map(room);
  const ringValues = module.floats(ring, size + 2 * edge);
  let listed: number[] | undefined;
  readouts.forEach((readout, particle) => {
    seedKernels(module, readout.key);
    module.floats(taps, tapCount).set(readout.taps);
    module.floats(variance, heights * pixels).set(readout.emptyVariance);
    module.floats(level, heights * pixels).set(readout.emptyLevel);
    for (let h = 0, block = particle * heights; h < heights; h++, block++) {
      const cleanBlock = spectra.values.subarray(block * cleanSize, (block + 1) * cleanSize);
      module.floats(clean, cleanSize).set(cleanBlock);
      if (forestOf[h] !== listed)
        module
          .integers(rows, profiles)
          .set((listed = forestOf[h]).map((forest) => clean + 4 * forest * pixels));
      if (readout.countsPhotons) ringValues.set(countedNoise(cleanBlock, readout, h, forestOf[h]), edge);
      else {
        kernels.drawDeviates(deviates, size, readout.rowCorrelations[h]);
        const empty = variance + 4 * h * pixels;
        kernels.scaleDeviates(deviates, ring + 4 * edge, rows, profiles, pixels, readout.gain, empty, spread);
      }
      ringValues.copyWithin(0, size, size + edge).copyWithin(size + edge, edge, 2 * edge);
      const to = noisy + 4 * block * size;
      kernels.addNoise(ring, to, rows, profiles, pixels, level + 4 * h * pixels, taps, tapCount);
    }
  });
  return {
    values: module.floats(noisy, particles * heights * size),
    shape: [particles, heights, profiles, pixels],
  };
}

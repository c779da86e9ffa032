import { WebgpuBackend } from '@spicule/devices';
import * as tf from '@tensorflow/tfjs-core';
import type { Exposure } from '../detection';
import { stacked } from '../plain/columns';
import { integerTensor, structTensor } from './records';
import { groupsFor, SHADERS } from './shaders';

/** [particle][height][forest][pixel] → [particle][height][profile][pixel] */
export function noisyExposures({ spectra }: { spectra: tf.Tensor }, exposure: Exposure): tf.Tensor {
  const { readouts, forestOf } = exposure;
  const gpu = WebgpuBackend.active();
  const [particles, heights, forests, pixels] = spectra.shape;
  const profiles = forestOf[0].length;
  const shape = [particles, heights, profiles, pixels];
  const tensors = {
    spectra,
    sizes: integerTensor([heights, forests, profiles, pixels, readouts[0].taps.length]),
    readouts: structTensor(
      readouts.map(({ key, countsPhotons, gain }) => ({
        integers: [...key, Number(countsPhotons)],
        floats: [gain],
      })),
    ),
    forestOf: integerTensor(([] as number[]).concat(...forestOf)),
    rowCorrelations: stacked(readouts.map(({ rowCorrelations }) => rowCorrelations)),
    emptyVariance: stacked(readouts.map(({ emptyVariance }) => emptyVariance)),
    emptyLevel: stacked(readouts.map(({ emptyLevel }) => emptyLevel)),
    taps: stacked(readouts.map(({ taps }) => taps)),
    white: gpu.output(shape),
    noisy: gpu.output(shape),
  };
  gpu.launch(SHADERS.drawNoise, tensors, [groupsFor(profiles * pixels), particles]);
  gpu.launch(SHADERS.addNoise, tensors, [groupsFor(profiles * pixels), heights, particles]);
  return tensors.noisy;
}

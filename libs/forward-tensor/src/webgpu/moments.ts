// Both kinds of summaries take three launches: profiles to a table, its columns to moments, and those to entries.
import { type Shader, WebgpuBackend } from '@spicule/devices';
import * as tf from '@tensorflow/tfjs-core';
import { LAST_MOMENTS, type MomentSettings } from '../moment-settings';
import { type Binning, binWeights } from '../ops/bin-profiles';
import { integerTensor } from './records';
import { COLUMNS_PER_GROUP, groupsFor, SHADERS } from './shaders';

/** The words of `Moments` in moment-types.wgsl. */
const MOMENT_WORDS = 3;
/** Of brightness and of the residuals, from the height below. */
const STEPS = 2;

/** @param tabulate the shader that fills the table, and what it reads beside the spectra */
function tableAndMoments(
  spectra: tf.Tensor,
  { counts, columns }: { counts: number[]; columns: number },
  tabulate: { shader: Shader; tensors: Record<string, tf.Tensor> },
): Record<string, tf.Tensor> {
  const gpu = WebgpuBackend.active();
  const [particles, heights, profiles, pixels] = spectra.shape;
  const tensors = {
    ...tabulate.tensors,
    spectra,
    sizes: integerTensor([heights, profiles, pixels, columns, ...counts]),
    table: gpu.output([particles, heights, profiles, columns]),
    moments: gpu.output([particles, heights, columns, MOMENT_WORDS]),
  };
  gpu.launch(tabulate.shader, tensors, [groupsFor(profiles * columns), heights, particles]);
  gpu.launch(SHADERS.columnMoments, tensors, [Math.ceil(columns / COLUMNS_PER_GROUP), heights, particles]);
  return tensors;
}

export function guidedMoments({ spectra }: { spectra: tf.Tensor }, settings: MomentSettings): tf.Tensor {
  const { counts, lags, pixelScale, profileScale } = settings;
  const gpu = WebgpuBackend.active();
  const [particles, heights, , pixels] = spectra.shape;
  const compress = { shader: SHADERS.compress, tensors: { scales: tf.tensor([pixelScale, profileScale]) } };
  const tensors = {
    ...tableAndMoments(spectra, { counts, columns: pixels + 1 }, compress),
    lags: integerTensor(lags),
    summaries: gpu.output([particles, heights, 2 * pixels + lags.length + LAST_MOMENTS.length]),
  };
  gpu.launch(SHADERS.profileMoments, tensors, [lags.length + STEPS, heights, particles]);
  return tensors.summaries;
}

export function binnedProfiles({ spectra }: { spectra: tf.Tensor }, binning: Binning): tf.Tensor {
  const gpu = WebgpuBackend.active();
  const [particles, heights, profiles, pixels] = spectra.shape;
  const weights = binWeights(binning, pixels);
  const tensors = {
    spectra,
    bases: tf.tensor(Array(heights).fill(weights)),
    sizes: integerTensor([heights, profiles, pixels, weights.length, ...Array(heights).fill(profiles)]),
    table: gpu.output([particles, heights, profiles, weights.length]),
  };
  gpu.launch(SHADERS.project, tensors, [groupsFor(profiles * weights.length), heights, particles]);
  return tensors.table;
}

export function paperMoments(
  { spectra }: { spectra: tf.Tensor },
  { bases, counts }: { bases: number[][][]; counts: number[] },
): tf.Tensor {
  const gpu = WebgpuBackend.active();
  const [particles, heights] = spectra.shape;
  const columns = bases[0].length;
  const project = { shader: SHADERS.project, tensors: { bases: tf.tensor(bases) } };
  const tensors = {
    ...tableAndMoments(spectra, { counts, columns }, project),
    summaries: gpu.output([particles, heights * 2 * columns]),
  };
  gpu.launch(SHADERS.projectionMoments, tensors, [1, heights, particles]);
  return tensors.summaries;
}

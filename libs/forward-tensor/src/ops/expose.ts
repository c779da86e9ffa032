import { defineOp } from '@spicule/devices';
import { range } from '@spicule/numerics';
import type * as tf from '@tensorflow/tfjs-core';
import { type Detection, type Exposure, readoutOf } from '../detection';
import { plainExposures } from '../plain/noise';
import { wasmExposures } from '../wasm/noise';

const exposeOp = defineOp<{ spectra: tf.Tensor }, Exposure>('Expose', {
  plain: ({ spectra }, exposure) => plainExposures(spectra, exposure),
  wasm: ({ spectra }, exposure) => wasmExposures(spectra, exposure),
});

/**
 * [particle][height][forest][pixel] → [particle][height][profile][pixel], with one detection for each particle. The
 * noise of a height's profiles is smoothed as one closed ring, so that the pixels at their ends keep their full variance.
 * @param forestOf [height][profile], with as many profiles at every height
 */
export function exposeForests(spectra: tf.Tensor, detections: Detection[], forestOf: number[][]): tf.Tensor {
  const [, heights, , pixels] = spectra.shape;
  if (detections.some(({ noise }) => noise.taps.length !== detections[0].noise.taps.length))
    throw new RangeError('The taps of one batch must have one length.');
  const readouts = detections.map((detection) => readoutOf(detection, heights, pixels));
  return exposeOp({ spectra }, { readouts, forestOf });
}

/**
 * The same for frozen forests. With fewer of them than profiles, each stays for several exposures in a row.
 * @param ranks of the profiles, if those of one forest follow each other in another order than their own
 */
export function expose(
  spectra: tf.Tensor,
  detections: Detection[],
  profiles: number,
  ranks?: number[],
): tf.Tensor {
  const [, heights, forests] = spectra.shape;
  const order = ranks && forests < profiles ? ranks : range(profiles);
  const forestOf = order.map((rank) => Math.floor((rank * forests) / profiles));
  return exposeForests(
    spectra,
    detections,
    range(heights).map(() => forestOf),
  );
}

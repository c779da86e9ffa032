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
 * [particle][height][forest][pixel] → [particle][height][profile][pixel], with one detection for each particle.
 * With fewer forests than profiles, each forest stays for several exposures in a row. The noise of a height's
 * profiles is smoothed as one closed ring, so that the pixels at their ends keep their full variance.
 * @param ranks of the profiles, if those of one forest follow each other in another order than their own
 */
export function expose(
  spectra: tf.Tensor,
  detections: Detection[],
  profiles: number,
  ranks?: number[],
): tf.Tensor {
  const [, heights, forests, pixels] = spectra.shape;
  if (detections.some(({ noise }) => noise.taps.length !== detections[0].noise.taps.length))
    throw new RangeError('The taps of one batch must have one length.');
  const order = ranks && forests < profiles ? ranks : range(profiles);
  return exposeOp(
    { spectra },
    {
      readouts: detections.map((detection) => readoutOf(detection, heights, pixels)),
      forestOf: order.map((rank) => Math.floor((rank * forests) / profiles)),
    },
  );
}
